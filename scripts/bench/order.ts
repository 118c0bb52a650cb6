/** About 600 bytes of JSON. */
export function order(id: number): string {
  const lines = Array.from({ length: 8 }, (_, line) => (
    {
      line,
      sku: `S${100_000 + (id * 7919 + line) % 900_000}`,
      quantity: 1 + line,
      price: 10.25 + line,
      gift: false,
    }
  ));
  return JSON.stringify({ id, state: "shipped", created: "2026-03-01T10:00:00Z", lines });
}
