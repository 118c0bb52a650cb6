;; Decodes full rows of a hex trace with SIMD. `deno task build:wasm` compiles it to hex_rows_wasm.ts.
;; It accepts exactly the rows that `decodeRows` in hex_rows.ts accepts.
(module
  (memory (export "memory") 4)

  ;; The value of each hex digit, and garbage for any other character.
  (func $nibbles (param $digits v128) (result v128)
    (i8x16.add
      (v128.and (local.get $digits) (i8x16.splat (i32.const 0x0f)))
      (v128.and
        (i8x16.gt_s (local.get $digits) (i8x16.splat (i32.const 0x39)))
        (i8x16.splat (i32.const 9)))))

  ;; Returns the number of rows before the first that is not as curl writes it. Each row has an
  ;; offset of $digits digits and is $stride bytes long, with an LF or a CRLF.
  (func (export "decode")
    (param $source i32) (param $target i32) (param $rows i32)
    (param $offset i32) (param $digits i32) (param $stride i32)
    (result i32)
    (local $row i32) (local $hex i32)
    (local $a v128) (local $b v128) (local $c v128) (local $text v128) (local $alphabet v128)
    (local $high v128) (local $low v128) (local $highValues v128) (local $lowValues v128)
    (local $bytes v128) (local $good v128) (local $label v128) (local $labelBits i32)
    (local.set $alphabet
      (v128.const i8x16 48 49 50 51 52 53 54 55 56 57 97 98 99 100 101 102))
    ;; Of the 16 bytes that end with the offset's last digit, these are the offset.
    (local.set $labelBits
      (i32.and (i32.shl (i32.const 0xffff) (i32.sub (i32.const 16) (local.get $digits)))
        (i32.const 0xffff)))
    (block $stop
      (loop $next
        (br_if $stop (i32.ge_u (local.get $row) (local.get $rows)))
        (local.set $hex (i32.add (local.get $source) (i32.add (local.get $digits) (i32.const 2))))

        ;; Spell the expected offset, and compare it with the row's.
        (local.set $label
          (i8x16.swizzle (local.get $alphabet)
            (v128.and (i8x16.splat (i32.const 0x0f))
              (i8x16.shuffle 0 0 0 0 0 0 0 0 19 3 18 2 17 1 16 0
                (i32x4.splat (local.get $offset))
                (i32x4.splat (i32.shr_u (local.get $offset) (i32.const 4)))))))
        (br_if $stop
          (i32.ne (local.get $labelBits)
            (i32.and (local.get $labelBits)
              (i8x16.bitmask
                (i8x16.eq (local.get $label)
                  (v128.load (i32.sub (local.get $hex) (i32.const 18))))))))
        ;; ": " and the line end.
        (br_if $stop
          (i32.ne (i32.load16_u (i32.sub (local.get $hex) (i32.const 2))) (i32.const 0x203a)))
        (local.set $source (i32.add (local.get $source) (local.get $stride)))
        (br_if $stop
          (i32.eqz
            (select
              (i32.eq (i32.load8_u offset=64 (local.get $hex)) (i32.const 0x0a))
              (i32.eq (i32.load16_u offset=64 (local.get $hex)) (i32.const 0x0a0d))
              (i32.eq (local.get $source) (i32.add (local.get $hex) (i32.const 65))))))

        ;; The 48 columns hold 16 times a high digit, a low digit and a space.
        (local.set $a (v128.load (local.get $hex)))
        (local.set $b (v128.load offset=16 (local.get $hex)))
        (local.set $c (v128.load offset=32 (local.get $hex)))
        (local.set $text (v128.load offset=48 (local.get $hex)))
        (local.set $high
          (i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 17 20 23 26 29
            (i8x16.shuffle 0 3 6 9 12 15 18 21 24 27 30 0 0 0 0 0 (local.get $a) (local.get $b))
            (local.get $c)))
        (local.set $low
          (i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 18 21 24 27 30
            (i8x16.shuffle 1 4 7 10 13 16 19 22 25 28 31 0 0 0 0 0 (local.get $a) (local.get $b))
            (local.get $c)))
        (local.set $good
          (i8x16.eq (i8x16.splat (i32.const 0x20))
            (i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 16 19 22 25 28 31
              (i8x16.shuffle 2 5 8 11 14 17 20 23 26 29 0 0 0 0 0 0 (local.get $a) (local.get $b))
              (local.get $c))))

        ;; A digit is valid where spelling its value gives it back.
        (local.set $highValues (call $nibbles (local.get $high)))
        (local.set $lowValues (call $nibbles (local.get $low)))
        (local.set $good
          (v128.and (local.get $good)
            (v128.and
              (i8x16.eq (local.get $high) (i8x16.swizzle (local.get $alphabet) (local.get $highValues)))
              (i8x16.eq (local.get $low) (i8x16.swizzle (local.get $alphabet) (local.get $lowValues))))))
        (local.set $bytes
          (v128.or (i16x8.shl (local.get $highValues) (i32.const 4)) (local.get $lowValues)))

        ;; The text shows 0x20 to 0x7F as themselves, or all but 0x20 to 0x7E as a dot.
        (local.set $good
          (v128.and (local.get $good)
            (v128.or
              (v128.and
                (i8x16.eq (local.get $text) (local.get $bytes))
                (i8x16.gt_s (local.get $bytes) (i8x16.splat (i32.const 0x1f))))
              (v128.and
                (i8x16.eq (local.get $text) (i8x16.splat (i32.const 0x2e)))
                (i8x16.lt_s
                  (i8x16.add (local.get $bytes) (i8x16.splat (i32.const 1)))
                  (i8x16.splat (i32.const 0x21)))))))
        (br_if $stop (i32.eqz (i8x16.all_true (local.get $good))))

        (v128.store (local.get $target) (local.get $bytes))
        (local.set $target (i32.add (local.get $target) (i32.const 16)))
        (local.set $offset (i32.add (local.get $offset) (i32.const 16)))
        (local.set $row (i32.add (local.get $row) (i32.const 1)))
        (br $next)))
    (local.get $row)))
