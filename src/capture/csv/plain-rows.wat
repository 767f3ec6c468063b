;; Parses rows that hold nothing unusual into records, and stops at the start of any other row. It goes over each byte
;; once, and reads cells where they lie instead of splitting the line first.
;;
;; It is WebAssembly because that checks no bounds, and can compare eight cells of 0 or 1 at once. plain-rows.ts lays
;; out the memory, and says what a step and a record are.
(module
  (import "layout" "memory" (memory 1 65536 shared))
  (import "layout" "delimiter" (global $delimiter i32))
  (import "layout" "point" (global $point i32))
  (import "layout" "stepsAt" (global $stepsAt i32))
  (import "layout" "stepsEnd" (global $stepsEnd i32))
  (import "layout" "recordsAt" (global $recordsAt i32))
  (import "layout" "recordsEnd" (global $recordsEnd i32))
  (import "layout" "recordBytes" (global $recordBytes i32))
  (import "layout" "largest" (global $largest f64))

  ;; Stores the number at $at in $target. Returns where it ends, or 0 if there is none.
  (func $number (param $at i32) (param $target i32) (result i32)
    (local $digit i32) (local $first i32) (local $isNegative i32) (local $power i32) (local $exponent i32)
    (local $isSmall i32) (local $digits i64) (local $value f64)

    (local.set $isNegative (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x2d)))
    (if (i32.or (local.get $isNegative) (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x2b)))
      (then (local.set $at (i32.add (local.get $at) (i32.const 1)))))
    (local.set $first (local.get $at))
    ;; Until the end, $power is where the decimals begin.
    (loop $digits
      (local.set $digit (i32.sub (i32.load8_u (local.get $at)) (i32.const 0x30)))
      (local.set $at (i32.add (local.get $at) (i32.const 1)))
      (if (i32.lt_u (local.get $digit) (i32.const 10))
        (then
          (local.set $digits (i64.add (i64.mul (local.get $digits) (i64.const 10)) (i64.extend_i32_u (local.get $digit))))
          (br $digits)))
      (if (i32.eq (i32.add (local.get $digit) (i32.const 0x30)) (global.get $point))
        (then
          (if (local.get $power) (then (return (i32.const 0))))
          (local.set $power (local.get $at))
          (local.set $first (i32.add (local.get $first) (i32.const 1)))
          ;; Decimals come four at once while there are that many: joined into pairs, and then into one number.
          (loop $fours
            (local.set $digit (i32.xor (i32.load (local.get $at)) (i32.const 0x30303030)))
            (br_if $digits (i32.and (i32.or (local.get $digit) (i32.add (local.get $digit) (i32.const 0x76767676)))
                                    (i32.const 0x80808080)))
            (local.set $digit (i32.and (i32.shr_u (i32.mul (local.get $digit) (i32.const 0xa01)) (i32.const 8)) (i32.const 0xff00ff)))
            (local.set $digit (i32.shr_u (i32.mul (local.get $digit) (i32.const 0x640001)) (i32.const 16)))
            (local.set $digits (i64.add (i64.mul (local.get $digits) (i64.const 10000)) (i64.extend_i32_u (local.get $digit))))
            (local.set $at (i32.add (local.get $at) (i32.const 4)))
            (br $fours)))))
    (local.set $at (i32.sub (local.get $at) (i32.const 1)))
    ;; From 1 to 19 digits, which is as many as fit.
    (if (i32.ge_u (i32.sub (local.get $at) (i32.add (local.get $first) (i32.const 1))) (i32.const 19))
      (then (return (i32.const 0))))
    (if (local.get $power) (then (local.set $power (i32.sub (local.get $power) (local.get $at)))))

    ;; "e" or "E", perhaps a sign, and up to three digits.
    (if (i32.eq (i32.or (i32.load8_u (local.get $at)) (i32.const 0x20)) (i32.const 0x65))
      (then
        (local.set $at (i32.add (local.get $at) (i32.const 1)))
        (local.set $isSmall (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x2d)))
        (if (i32.or (local.get $isSmall) (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x2b)))
          (then (local.set $at (i32.add (local.get $at) (i32.const 1)))))
        (local.set $first (local.get $at))
        (loop $digits
          (local.set $digit (i32.sub (i32.load8_u (local.get $at)) (i32.const 0x30)))
          (if (i32.lt_u (local.get $digit) (i32.const 10))
            (then
              (local.set $exponent (i32.add (i32.mul (local.get $exponent) (i32.const 10)) (local.get $digit)))
              (local.set $at (i32.add (local.get $at) (i32.const 1)))
              (br $digits))))
        (if (i32.ge_u (i32.sub (local.get $at) (i32.add (local.get $first) (i32.const 1))) (i32.const 3))
          (then (return (i32.const 0))))
        (local.set $power
          (select (i32.sub (local.get $power) (local.get $exponent))
                  (i32.add (local.get $power) (local.get $exponent))
                  (local.get $isSmall)))))

    (if (i32.gt_u (i32.add (local.get $power) (i32.const 308)) (i32.const 616)) (then (return (i32.const 0))))
    (local.set $value
      (if (result f64) (i32.lt_s (local.get $power) (i32.const 0))
        (then (f64.div (f64.convert_i64_u (local.get $digits)) (f64.load (i32.mul (local.get $power) (i32.const -8)))))
        (else (f64.mul (f64.convert_i64_u (local.get $digits)) (f64.load (i32.mul (local.get $power) (i32.const 8)))))))
    (if (f64.ge (local.get $value) (global.get $largest)) (then (return (i32.const 0))))
    (if (local.get $isNegative) (then (local.set $value (f64.sub (f64.const 0) (local.get $value)))))
    (f64.store (local.get $target) (local.get $value))
    (local.get $at))

  ;; Takes rows from $at until $end, or until the records are full. Returns where the records end.
  (func (export "scan") (param $at i32) (param $end i32) (result i32)
    (local $record i32) (local $step i32) (local $run i32) (local $action i32) (local $target i32) (local $byte i32)
    (local $levels i64) (local $cells v128)

    (local.set $record (global.get $recordsAt))
    (block $stop
      (loop $rows
        (br_if $stop (i32.ge_u (local.get $at) (local.get $end)))
        (br_if $stop (i32.eq (local.get $record) (global.get $recordsEnd)))
        (local.set $levels (i64.const 0))
        (local.set $step (global.get $stepsAt))

        (block $row
          (loop $steps
            (br_if $row (i32.eq (local.get $step) (global.get $stepsEnd)))

            ;; A run of delimiters and levels differs from its pattern only in the levels' lowest bits.
            (if (local.tee $run (i32.load offset=16 (local.get $step)))
              (then
                (local.set $cells (v128.xor (v128.load (local.get $at)) (v128.load (local.get $run))))
                (if (i32.eqz (v128.any_true (v128.and (local.get $cells) (v128.load offset=16 (local.get $run)))))
                  (then
                    (local.set $byte (i16x8.bitmask (i16x8.shl (local.get $cells) (i32.const 7))))
                    (local.set $levels
                      (i64.or (local.get $levels)
                              (i64.load offset=40 (i32.add (local.get $run) (i32.shl (local.get $byte) (i32.const 3))))))
                    (local.set $at (i32.add (local.get $at) (i32.load offset=32 (local.get $run))))
                    (local.set $step (i32.load offset=36 (local.get $run)))
                    (br $steps)))))

            (if (i32.ne (local.get $step) (global.get $stepsAt))
              (then
                (br_if $stop (i32.ne (i32.load8_u (local.get $at)) (global.get $delimiter)))
                (local.set $at (i32.add (local.get $at) (i32.const 1)))))
            (loop $spaces
              (if (i32.eq (local.tee $byte (i32.load8_u (local.get $at))) (i32.const 0x20))
                (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $spaces))))
            (local.set $action (i32.load offset=8 (local.get $step)))
            (local.set $target (i32.add (local.get $record) (i32.load offset=12 (local.get $step))))

            (block $cell
              (if (i32.eq (local.get $action) (i32.const 1)) ;; NUMBER
                (then
                  (br_if $cell (local.tee $at (call $number (local.get $at) (local.get $target))))
                  (br $stop)))
              (if (i32.eq (local.get $action) (i32.const 2)) ;; LEVEL
                (then
                  (br_if $stop (i32.ne (i32.or (local.get $byte) (i32.const 1)) (i32.const 0x31)))
                  (local.set $levels
                    (i64.or (local.get $levels)
                            (i64.mul (i64.load (local.get $step)) (i64.extend_i32_u (i32.and (local.get $byte) (i32.const 1))))))
                  (local.set $at (i32.add (local.get $at) (i32.const 1)))
                  (br $cell)))
              ;; TEXT, whose place is noted. Quotes are left to the caller, and so are blank rows and comments.
              (br_if $stop (i32.eq (local.get $byte) (i32.const 0x22)))
              (if (i32.eq (local.get $step) (global.get $stepsAt))
                (then
                  (br_if $stop (i32.lt_u (local.get $byte) (i32.const 0x20)))
                  (br_if $stop (i32.eq (local.get $byte) (i32.const 0x23)))
                  (br_if $stop (i32.eq (local.get $byte) (i32.const 0x3b)))))
              (i32.store (local.get $target) (local.get $at))
              (loop $text
                (local.set $byte (i32.load8_u (local.get $at)))
                (if (i32.and (i32.ne (local.get $byte) (global.get $delimiter))
                             (i32.and (i32.ne (local.get $byte) (i32.const 0x0a)) (i32.ne (local.get $byte) (i32.const 0x0d))))
                  (then (local.set $at (i32.add (local.get $at) (i32.const 1))) (br $text))))
              (i32.store offset=4 (local.get $target) (local.get $at)))
            (local.set $step (i32.add (local.get $step) (i32.const 24)))
            (br $steps)))

        ;; Perhaps more delimiters and spaces, and then LF, CR or both.
        (loop $ending
          (local.set $byte (i32.load8_u (local.get $at)))
          (local.set $at (i32.add (local.get $at) (i32.const 1)))
          (if (i32.ne (local.get $byte) (i32.const 0x0a))
            (then
              (br_if $ending (i32.eq (local.get $byte) (global.get $delimiter)))
              (br_if $ending (i32.eq (local.get $byte) (i32.const 0x20)))
              (br_if $stop (i32.ne (local.get $byte) (i32.const 0x0d)))
              (br_if $ending (i32.eq (i32.load8_u (local.get $at)) (i32.const 0x0a))))))
        (i64.store (local.get $record) (local.get $levels))
        (i32.store offset=8 (local.get $record) (local.get $at))
        (local.set $record (i32.add (local.get $record) (global.get $recordBytes)))
        (br $rows)))
    (local.get $record)))
