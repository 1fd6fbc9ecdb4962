#include "go_asm.h"
#include "textflag.h"

// Z0-Z23 hold the sums, three registers to a column; Z24-Z26 hold a column of
// a. K1-K3 mask the rows. Columns past the edge repeat the last one, and their
// sums are dropped.

// OFFSET sets next = min(previous + R9, R14).
#define OFFSET(previous, next) \
	LEAQ    (previous)(R9*1), next; \
	CMPQ    next, R14;              \
	CMOVQGT R14, next

#define ZERO(s0, s1, s2) \
	VPXORQ s0, s0, s0; \
	VPXORQ s1, s1, s1; \
	VPXORQ s2, s2, s2

#define ROWS8(b, s0, s1, s2) \
	VBROADCASTSD b, Z27; \
	VFMADD231PD  Z24, Z27, s0

#define ROWS16(b, s0, s1, s2) \
	ROWS8(b, s0, s1, s2); \
	VFMADD231PD Z25, Z27, s1

#define ROWS24(b, s0, s1, s2) \
	ROWS16(b, s0, s1, s2); \
	VFMADD231PD Z26, Z27, s2

// STEP adds one term to every sum, and counts it off.
#define STEP(ROWS) \
	ROWS((DI), Z0, Z1, Z2);           \
	ROWS((DI)(AX*1), Z3, Z4, Z5);     \
	ROWS((DI)(BX*1), Z6, Z7, Z8);     \
	ROWS((DI)(DX*1), Z9, Z10, Z11);   \
	ROWS((DI)(R10*1), Z12, Z13, Z14); \
	ROWS((DI)(R11*1), Z15, Z16, Z17); \
	ROWS((DI)(R12*1), Z18, Z19, Z20); \
	ROWS((DI)(R13*1), Z21, Z22, Z23); \
	ADDQ R8, SI;                      \
	ADDQ R9, DI;                      \
	DECQ CX

// STORE adds alpha times the sums to a column of c, and leaves after the last.
#define STORE(s0, s1, s2) \
	VMOVUPD.Z   (DI), K1, Z24;    \
	VMOVUPD.Z   64(DI), K2, Z25;  \
	VMOVUPD.Z   128(DI), K3, Z26; \
	VFMADD231PD s0, Z27, Z24;     \
	VFMADD231PD s1, Z27, Z25;     \
	VFMADD231PD s2, Z27, Z26;     \
	VMOVUPD     Z24, K1, (DI);    \
	VMOVUPD     Z25, K2, 64(DI);  \
	VMOVUPD     Z26, K3, 128(DI); \
	LEAQ        (DI)(R9*8), DI;   \
	DECQ        CX;               \
	JZ          done

// func tileAVX512(t *tile)
TEXT ·tileAVX512(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), R15
	MOVQ tile_c(R15), DI
	MOVQ tile_cNext(R15), R9
	MOVQ tile_cols(R15), CX

prefetch:
	PREFETCHT0 (DI)
	PREFETCHT0 64(DI)
	PREFETCHT0 128(DI)
	PREFETCHT0 184(DI)
	LEAQ       (DI)(R9*8), DI
	DECQ       CX
	JNZ        prefetch

	MOVQ  tile_rows(R15), CX
	MOVQ  $1, AX
	SHLQ  CX, AX
	DECQ  AX
	KMOVW AX, K1
	SHRQ  $8, AX
	KMOVW AX, K2
	SHRQ  $8, AX
	KMOVW AX, K3

	MOVQ  tile_bNext(R15), R9
	SHLQ  $3, R9
	MOVQ  tile_cols(R15), R14
	DECQ  R14
	IMULQ R9, R14
	XORQ  AX, AX
	OFFSET(AX, AX)
	OFFSET(AX, BX)
	OFFSET(BX, DX)
	OFFSET(DX, R10)
	OFFSET(R10, R11)
	OFFSET(R11, R12)
	OFFSET(R12, R13)

	ZERO(Z0, Z1, Z2)
	ZERO(Z3, Z4, Z5)
	ZERO(Z6, Z7, Z8)
	ZERO(Z9, Z10, Z11)
	ZERO(Z12, Z13, Z14)
	ZERO(Z15, Z16, Z17)
	ZERO(Z18, Z19, Z20)
	ZERO(Z21, Z22, Z23)

	MOVQ tile_a(R15), SI
	MOVQ tile_b(R15), DI
	MOVQ tile_aStep(R15), R8
	MOVQ tile_bStep(R15), R9
	SHLQ $3, R8
	SHLQ $3, R9
	MOVQ tile_depth(R15), CX
	CMPQ tile_rows(R15), $8
	JLE  rows8
	CMPQ tile_rows(R15), $16
	JLE  rows16

rows24:
	VMOVUPD   (SI), Z24
	VMOVUPD   64(SI), Z25
	VMOVUPD.Z 128(SI), K3, Z26
	STEP(ROWS24)
	JNZ       rows24
	JMP       store

rows16:
	VMOVUPD   (SI), Z24
	VMOVUPD.Z 64(SI), K2, Z25
	STEP(ROWS16)
	JNZ       rows16
	JMP       store

rows8:
	VMOVUPD.Z (SI), K1, Z24
	STEP(ROWS8)
	JNZ       rows8

store:
	VBROADCASTSD tile_alpha(R15), Z27
	MOVQ         tile_c(R15), DI
	MOVQ         tile_cNext(R15), R9
	MOVQ         tile_cols(R15), CX
	STORE(Z0, Z1, Z2)
	STORE(Z3, Z4, Z5)
	STORE(Z6, Z7, Z8)
	STORE(Z9, Z10, Z11)
	STORE(Z12, Z13, Z14)
	STORE(Z15, Z16, Z17)
	STORE(Z18, Z19, Z20)
	STORE(Z21, Z22, Z23)

done:
	VZEROUPPER
	RET
