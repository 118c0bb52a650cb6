import type { HttpRequest, Peer } from "../core/exchange.ts";
import { headerValue, portOf } from "../core/headers.ts";
import type { Origin } from "../trace/event.ts";
import type { Info } from "../trace/info.ts";
import type { Moments } from "./timings.ts";

export interface Connection {
  id?: number;
  host?: string;
  address?: string;
  port?: number;
  isSecure: boolean;
  tls?: string;
  /** The port at the far end of a proxy's tunnel. */
  tunnelPort?: number;
  /** Whether a request was sent, after which TLS lines are no longer its handshake. */
  isUsed: boolean;
  /** Whether the trace shows its TLS records, as it does with OpenSSL. */
  logsRecords: boolean;
}

/** How a request reached its server. */
export interface Path {
  connection: Connection | undefined;
  /** The scheme, where curl named it. */
  scheme: string | undefined;
  /** Whether curl re-used one of several connections that it could have. */
  isAmbiguous: boolean;
  moments: Moments;
}

// More than curl keeps open by default, so that memory stays flat over any number of hosts.
const POOL_SIZE = 500;

/** The connections that curl may use again, the latest last. */
export class ConnectionPool {
  readonly #connections = new Set<Connection>();

  add(connection: Connection): void {
    this.#connections.add(connection);
    if (this.#connections.size > POOL_SIZE) this.remove(this.#connections.values().next().value!);
  }

  remove(connection: Connection): void {
    this.#connections.delete(connection);
  }

  /** The next command numbers its connections from 0 again. */
  setId(connection: Connection, id: number | undefined): void {
    if (id === undefined || connection.id === id) return;
    for (const other of this.#connections) if (other.id === id) this.remove(other);
    connection.id = id;
  }

  filter(test: (connection: Connection) => boolean): Connection[] {
    return [...this.#connections].filter(test);
  }
}

/** Gathers what the info lines before a request say about its connection. */
export class Route {
  connection: Connection | undefined;
  readonly #pool: ConnectionPool;
  #reuse: { host?: string; sawRecord: boolean } | undefined;
  #scheme: string | undefined;
  /** Some old versions name the host and port only before they connect. */
  #aim: { host: string; port: number } | undefined;
  #moments: Moments = {};
  #wasOpenedHere = false;
  /** Since the last request: whether curl began to connect, and whether it recalled earlier work. */
  #hasTried = false;
  #hasRecalled = false;

  constructor(pool: ConnectionPool) {
    this.#pool = pool;
  }

  /** Whether the lines since the last request could be the start of another command. */
  get mayBeNewCommand(): boolean {
    return this.#hasTried && !this.#hasRecalled;
  }

  get isBlank(): boolean {
    return !this.connection && !this.#reuse && !this.#scheme;
  }

  note(notice: Info, { time, connection: id }: Origin): void {
    const moments = this.#moments;
    switch (notice.kind) {
      case "redirect":
        this.#scheme = /^https?(?=:)/i.exec(notice.url)?.[0].toLowerCase();
        moments.lookup = time;
        break;
      case "start":
      case "pinned":
      case "lookup":
        moments.lookup = time;
        break;
      case "resolved":
        moments.resolved ??= time;
        break;
      case "pool":
        this.#hasRecalled = true;
        break;
      case "pseudoHeader":
        this.#scheme = notice.scheme ?? this.#scheme;
        break;
      case "aiming":
        this.#aim = notice;
        break;
      case "trying":
        Object.assign(this.#open(id), {
          host: this.#aim?.host,
          address: notice.address,
          port: notice.port ?? this.#aim?.port,
        });
        this.#hasTried = true;
        moments.trying ??= time;
        break;
      case "connected":
        this.#connected(notice, id);
        this.#hasRecalled ||= (notice.id ?? 0) > 0;
        moments.connected ??= time;
        break;
      case "reusing":
        this.#scheme = notice.scheme ?? this.#scheme;
        this.#reuse = { host: notice.host, sawRecord: false };
        this.connection = this.#byId(notice.id ?? id);
        break;
      case "record":
        if (this.#reuse) this.#reuse.sawRecord = true;
        else if (this.connection?.isUsed === false) this.connection.isSecure = true;
        else if (this.connection) this.connection.logsRecords = true;
        break;
      case "tls":
        this.#handshake(notice, time, id);
    }
  }

  /** Ends the set-up, as the request is sent. */
  take({ method, headers }: HttpRequest): Path {
    let isAmbiguous = false;
    if (!this.connection && this.#reuse) {
      const candidates = this.#candidates(portOf(headerValue(headers, "host")));
      this.connection = candidates.at(-1);
      isAmbiguous = candidates.some(({ isSecure }) => isSecure !== this.connection!.isSecure);
    }
    const { connection } = this;
    const path = { connection, scheme: this.#scheme, isAmbiguous, moments: this.#moments };
    if (connection) connection.isUsed = method !== "CONNECT";
    if (connection && method === "CONNECT") {
      // What was secure so far was the way to the proxy.
      connection.isSecure = false;
      connection.tunnelPort = portOf(headerValue(headers, "host"));
    }
    if (method !== "CONNECT") this.#scheme = undefined;
    this.#reuse = this.#aim = undefined;
    this.#moments = {};
    this.#hasTried = this.#hasRecalled = false;
    return path;
  }

  /** Ends the transfer. Returns the connection that curl says it was. */
  release(id: number | undefined, isKept: boolean): Connection | undefined {
    const named = this.connection?.id === undefined && this.#wasOpenedHere
      ? undefined
      : this.#byId(id);
    const connection = named ?? this.connection;
    if (connection) this.#pool.setId(connection, id);
    if (connection && !isKept) this.#pool.remove(connection);
    this.connection = this.#aim = undefined;
    this.#wasOpenedHere = false;
    this.#moments = {};
    return connection;
  }

  #byId(id: number | undefined): Connection | undefined {
    if (id === undefined) return undefined;
    return this.connection?.id === id
      ? this.connection
      : this.#pool.filter((it) => it.id === id)[0];
  }

  /** curl 8.2 and later name only the host of a connection that they use again. */
  #candidates(port: number | undefined): Connection[] {
    const { host, sawRecord } = this.#reuse!;
    const sameHost = this.#pool.filter((it) => host === undefined || it.host === host);
    if (sameHost.length < 2) return sameHost;
    const fitting = sameHost.filter((it) =>
      it.port === (port ?? (it.isSecure ? 443 : 80)) &&
      (sawRecord ? it.isSecure : !it.logsRecords || it.isSecure === false)
    );
    return fitting.length > 0 ? fitting : sameHost;
  }

  #open(id: number | undefined): Connection {
    const connection = { isSecure: false, isUsed: false, logsRecords: false };
    this.#pool.add(connection);
    this.#pool.setId(connection, id);
    if (this.connection?.isUsed === false) this.#pool.remove(this.connection);
    this.#reuse = undefined;
    this.#wasOpenedHere = true;
    return this.connection = connection;
  }

  #connected(notice: Info & { kind: "connected" }, id: number | undefined): void {
    // Older versions repeat this line for a connection that they use again.
    if (this.#reuse && this.connection) return;
    const connection = this.connection?.isUsed === false ? this.connection : this.#open(id);
    Object.assign(connection, { host: notice.host, address: notice.address, port: notice.port });
    this.#pool.setId(connection, notice.id);
  }

  #handshake(notice: Info & { kind: "tls" }, time: number | undefined, id?: number): void {
    if (this.#reuse) return void (this.#reuse.sawRecord = true);
    // The top of the trace may be cut off, but a goodbye after the transfer is no handshake.
    const connection = this.connection ?? (notice.mayBeLate ? undefined : this.#open(id));
    if (!connection || connection.isUsed) return;
    connection.isSecure = true;
    connection.tls = notice.description ?? connection.tls;
    this.#moments.tlsStart ??= time;
    this.#moments.tlsEnd = time;
  }
}

export function peerOf({ address, port, tls }: Connection): Peer | undefined {
  if (address === undefined) return undefined;
  const peer: Peer = { address };
  if (port) peer.port = port;
  if (tls) peer.tls = tls;
  return peer;
}
