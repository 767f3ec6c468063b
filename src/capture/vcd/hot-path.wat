;; Nearly all of a large capture is two kinds of word: a whole time such as #1250, and a 0 or 1 with a one-character
;; identifier such as 1!. This loop takes only those, and stops at the start of anything else, errors included.
;;
;; It is WebAssembly because that needs no warming up, checks no bounds, and has 64-bit words: one holds all levels,
;; and one holds eight digits. hot-path.ts lays out the memory, and the offsets here are those of its tables.
(module
  (import "layout" "memory" (memory 1 65536 shared))

  ;; Scans the text from $at until it has passed $end, into the block at $block. Returns where it stopped.
  (func (export "scan") (param $at i32) (param $end i32) (param $block i32) (result i32)
    (local $levels i64) (local $unknown i64) (local $ticks f64)
    (local $row i32) (local $lineFeeds i32) (local $isRowDue i32)
    (local $word i32) (local $id i32) (local $kept i64) (local $ending i32)
    (local $digitAt i32) (local $digits i64) (local $time i64) (local $cell i32)

    (local.set $levels (i64.load (i32.const 0)))
    (local.set $unknown (i64.load (i32.const 8)))
    (local.set $ticks (f64.load (i32.const 16)))
    (local.set $row (i32.load (i32.const 24)))
    (local.set $isRowDue (i32.load (i32.const 32)))

    (block $stop
      (loop $words
        ;; "0" or "1", an identifier, and white space. No branch depends on the level, which in pixels is random.
        (loop $changes
          (local.set $word (i32.load (local.get $at)))
          (if (i32.eq (i32.and (local.get $word) (i32.const 0xfe)) (i32.const 0x30))
            (then
              (local.set $id (i32.and (i32.shr_u (local.get $word) (i32.const 5)) (i32.const 0x7f8)))
              (local.set $kept (i64.load offset=2048 (local.get $id)))
              (br_if $stop (i64.eqz (local.get $kept)))
              (local.set $ending (i32.and (local.get $word) (i32.const 0xff0000)))
              (if (i32.ne (local.get $ending) (i32.const 0x0a0000))
                (then
                  (br_if $stop (i32.and (i32.ne (local.get $ending) (i32.const 0x200000))
                                        (i32.ne (local.get $ending) (i32.const 0x0d0000))))
                  (local.set $lineFeeds (i32.sub (local.get $lineFeeds) (i32.const 1)))))
              (local.set $lineFeeds (i32.add (local.get $lineFeeds) (i32.const 1)))
              (local.set $levels
                (i64.or (i64.and (local.get $levels) (local.get $kept))
                        (i64.load offset=4096
                          (i32.or (local.get $id) (i32.and (i32.shl (local.get $word) (i32.const 11)) (i32.const 2048))))))
              (local.set $unknown (i64.and (local.get $unknown) (local.get $kept)))
              (local.set $isRowDue (i32.const 1))
              (local.set $at (i32.add (local.get $at) (i32.const 3)))
              (br $changes))))

        (br_if $stop (i32.ge_u (local.get $at) (local.get $end)))
        (if (i32.ne (i32.and (local.get $word) (i32.const 0xff)) (i32.const 0x23))
          (then
            (br_if $stop (i32.ne (i32.and (local.get $word) (i32.const 0xff)) (i32.const 0x0a)))
            (local.set $lineFeeds (i32.add (local.get $lineFeeds) (i32.const 1)))
            (local.set $at (i32.add (local.get $at) (i32.const 1)))
            (br $words)))

        ;; "#", then eight digits at once if there are that many: joined into pairs, then fours, then one number.
        (local.set $digitAt (i32.add (local.get $at) (i32.const 1)))
        (local.set $digits (i64.xor (i64.load (local.get $digitAt)) (i64.const 0x3030303030303030)))
        (local.set $time (i64.const 0))
        (if (i64.eqz (i64.and (i64.or (local.get $digits) (i64.add (local.get $digits) (i64.const 0x7676767676767676)))
                              (i64.const 0x8080808080808080)))
          (then
            (local.set $digits (i64.shr_u (i64.mul (local.get $digits) (i64.const 0xa01)) (i64.const 8)))
            (local.set $digits (i64.and (local.get $digits) (i64.const 0x00ff00ff00ff00ff)))
            (local.set $digits (i64.shr_u (i64.mul (local.get $digits) (i64.const 0x640001)) (i64.const 16)))
            (local.set $digits (i64.and (local.get $digits) (i64.const 0x0000ffff0000ffff)))
            (local.set $time (i64.shr_u (i64.mul (local.get $digits) (i64.const 0x271000000001)) (i64.const 32)))
            (local.set $digitAt (i32.add (local.get $digitAt) (i32.const 8)))))
        (loop $digit
          (local.set $ending (i32.load8_u (local.get $digitAt)))
          (if (i32.lt_u (i32.sub (local.get $ending) (i32.const 0x30)) (i32.const 10))
            (then
              (local.set $time (i64.add (i64.mul (local.get $time) (i64.const 10))
                                        (i64.extend_i32_u (i32.sub (local.get $ending) (i32.const 0x30)))))
              (local.set $digitAt (i32.add (local.get $digitAt) (i32.const 1)))
              (br $digit))))

        ;; Left to the caller: over 15 digits, a time that is 0 or no later, and the block's last row.
        (br_if $stop (i32.gt_u (i32.sub (local.get $digitAt) (local.get $at)) (i32.const 16)))
        (br_if $stop (i64.eqz (local.get $time)))
        (br_if $stop (f64.le (f64.convert_i64_s (local.get $time)) (local.get $ticks)))
        (br_if $stop (i32.eq (local.get $row) (i32.const 32767)))
        (if (i32.ne (local.get $ending) (i32.const 0x0a))
          (then
            (br_if $stop (i32.and (i32.ne (local.get $ending) (i32.const 0x20))
                                  (i32.ne (local.get $ending) (i32.const 0x0d))))
            (local.set $lineFeeds (i32.sub (local.get $lineFeeds) (i32.const 1)))))
        (local.set $lineFeeds (i32.add (local.get $lineFeeds) (i32.const 1)))

        ;; The time before is complete. A block's columns are ticks, pins, bus, unknown pins and unknown bus.
        (if (local.get $isRowDue)
          (then
            (f64.store (i32.add (local.get $block) (i32.shl (local.get $row) (i32.const 3))) (local.get $ticks))
            (local.set $cell (i32.add (local.get $block) (i32.shl (local.get $row) (i32.const 2))))
            (i64.store32 offset=0x40000 (local.get $cell) (local.get $levels))
            (i64.store32 offset=0x60000 (local.get $cell) (i64.shr_u (local.get $levels) (i64.const 32)))
            (if (i64.ne (local.get $unknown) (i64.const 0))
              (then
                (i64.store32 offset=0x80000 (local.get $cell) (local.get $unknown))
                (i64.store32 offset=0xa0000 (local.get $cell) (i64.shr_u (local.get $unknown) (i64.const 32)))
                (i32.store (i32.const 36) (i32.const 1))))
            (local.set $row (i32.add (local.get $row) (i32.const 1)))
            (local.set $isRowDue (i32.const 0))))
        (local.set $ticks (f64.convert_i64_s (local.get $time)))
        (local.set $at (i32.add (local.get $digitAt) (i32.const 1)))
        (br $words)))

    (i64.store (i32.const 0) (local.get $levels))
    (i64.store (i32.const 8) (local.get $unknown))
    (f64.store (i32.const 16) (local.get $ticks))
    (i32.store (i32.const 24) (local.get $row))
    (i32.store (i32.const 28) (local.get $lineFeeds))
    (i32.store (i32.const 32) (local.get $isRowDue))
    (local.get $at)))
