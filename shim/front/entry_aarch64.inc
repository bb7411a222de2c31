// The entries on arm64. Only x16 and x17, which no call may rely on, are changed on the way to a
// target. `hint 34` is BTI's landing pad for calls.

.macro entry number
  .p2align 5
  hint 34
  adrp x16, georank_targets + 8 * (\number)
  add x16, x16, :lo12:georank_targets + 8 * (\number)
  ldar x16, [x16]
  cbz x16, 1f
  br x16
1:
  mov w17, (\number)
  b georank_first_call
.endm

.macro move_arguments pair, single
  \pair x0, x1, [sp, 16]
  \pair x2, x3, [sp, 32]
  \pair x4, x5, [sp, 48]
  \pair x6, x7, [sp, 64]
  // This has the address for a result that is a structure.
  \single x8, [sp, 80]
  \pair q0, q1, [sp, 96]
  \pair q2, q3, [sp, 128]
  \pair q4, q5, [sp, 160]
  \pair q6, q7, [sp, 192]
.endm

// Binds the entry whose number is in w17, and goes on to its target with all arguments as they were.
.macro first_call
  .cfi_startproc
  stp x29, x30, [sp, -224]!
  .cfi_def_cfa_offset 224
  .cfi_offset x29, -224
  .cfi_offset x30, -216
  mov x29, sp
  move_arguments stp, str
  mov w0, w17
  bl georank_bind
  mov x16, x0
  move_arguments ldp, ldr
  ldp x29, x30, [sp], 224
  .cfi_def_cfa_offset 0
  .cfi_restore x29
  .cfi_restore x30
  br x16
  .cfi_endproc
.endm

// This code is fit for branch target identification and for signed return addresses.
#define GEORANK_FEATURE_PROPERTY 0xc0000000
