#include "go_asm.h"
#include "textflag.h"

// Both kernels compute up to four columns of a tile, from entry (i, j) on.
// Y0-Y11 hold the sums, three registers to a column. Columns past the edge
// repeat the last one, and their sums are dropped.

DATA rowNumbers<>+0(SB)/8, $0
DATA rowNumbers<>+8(SB)/8, $1
DATA rowNumbers<>+16(SB)/8, $2
DATA rowNumbers<>+24(SB)/8, $3
DATA rowNumbers<>+32(SB)/8, $4
DATA rowNumbers<>+40(SB)/8, $5
DATA rowNumbers<>+48(SB)/8, $6
DATA rowNumbers<>+56(SB)/8, $7
GLOBL rowNumbers<>(SB), RODATA|NOPTR, $64

// OFFSET sets next = min(previous + R9, R8).
#define OFFSET(previous, next) \
	LEAQ    (previous)(R9*1), next; \
	CMPQ    next, R8;               \
	CMOVQGT R8, next

// SETUP takes t in R13, i in AX and j in BX. It points SI, DI and R10 at a, b
// and c, with steps R8, R9 and R11 in bytes; AX, BX and DX are the offsets of
// b's other columns, R12 the columns left and CX the depth.
#define SETUP \
	MOVQ  tile_a(R13), SI;      \
	LEAQ  (SI)(AX*8), SI;       \
	MOVQ  tile_cNext(R13), R11; \
	SHLQ  $3, R11;              \
	MOVQ  R11, R10;             \
	IMULQ BX, R10;              \
	ADDQ  tile_c(R13), R10;     \
	LEAQ  (R10)(AX*8), R10;     \
	MOVQ  tile_bNext(R13), R9;  \
	SHLQ  $3, R9;               \
	MOVQ  R9, DI;               \
	IMULQ BX, DI;               \
	ADDQ  tile_b(R13), DI;      \
	MOVQ  tile_cols(R13), R12;  \
	SUBQ  BX, R12;              \
	LEAQ  -1(R12), R8;          \
	IMULQ R9, R8;               \
	XORQ  AX, AX;               \
	OFFSET(AX, AX);             \
	OFFSET(AX, BX);             \
	OFFSET(BX, DX);             \
	MOVQ  tile_aStep(R13), R8;  \
	MOVQ  tile_bStep(R13), R9;  \
	SHLQ  $3, R8;               \
	SHLQ  $3, R9;               \
	MOVQ  tile_depth(R13), CX;  \
	ZERO(Y0, Y1, Y2);           \
	ZERO(Y3, Y4, Y5);           \
	ZERO(Y6, Y7, Y8);           \
	ZERO(Y9, Y10, Y11)

#define ZERO(s0, s1, s2) \
	VXORPD s0, s0, s0; \
	VXORPD s1, s1, s1; \
	VXORPD s2, s2, s2

#define ROWS8(b, s0, s1, s2) \
	VBROADCASTSD b, Y15;       \
	VFMADD231PD  Y12, Y15, s0; \
	VFMADD231PD  Y13, Y15, s1

#define ROWS12(b, s0, s1, s2) \
	ROWS8(b, s0, s1, s2); \
	VFMADD231PD Y14, Y15, s2

// STEP adds one term to every sum, and counts it off.
#define STEP(ROWS) \
	ROWS((DI), Y0, Y1, Y2);         \
	ROWS((DI)(AX*1), Y3, Y4, Y5);   \
	ROWS((DI)(BX*1), Y6, Y7, Y8);   \
	ROWS((DI)(DX*1), Y9, Y10, Y11); \
	ADDQ R8, SI;                    \
	ADDQ R9, DI;                    \
	DECQ CX

#define NEXTCOLUMN \
	ADDQ R11, R10; \
	DECQ R12;      \
	JZ   done

#define STORE12(s0, s1, s2) \
	VFMADD213PD (R10), Y15, s0;   \
	VFMADD213PD 32(R10), Y15, s1; \
	VFMADD213PD 64(R10), Y15, s2; \
	VMOVUPD     s0, (R10);        \
	VMOVUPD     s1, 32(R10);      \
	VMOVUPD     s2, 64(R10);      \
	NEXTCOLUMN

#define STORE8(s0, s1) \
	VMASKMOVPD  (R10), Y2, Y12;   \
	VMASKMOVPD  32(R10), Y5, Y13; \
	VFMADD231PD s0, Y15, Y12;     \
	VFMADD231PD s1, Y15, Y13;     \
	VMASKMOVPD  Y12, Y2, (R10);   \
	VMASKMOVPD  Y13, Y5, 32(R10); \
	NEXTCOLUMN

#define PREFETCH(column) \
	PREFETCHT0 (column);   \
	PREFETCHT0 88(column); \
	ADDQ       R11, column

// func tile12AVX2(t *tile, i, j int)
// Twelve whole rows.
TEXT ·tile12AVX2(SB), NOSPLIT, $0-24
	MOVQ t+0(FP), R13
	MOVQ i+8(FP), AX
	MOVQ j+16(FP), BX
	SETUP
	MOVQ R10, R15
	PREFETCH(R15)
	PREFETCH(R15)
	PREFETCH(R15)
	PREFETCH(R15)

term:
	VMOVUPD (SI), Y12
	VMOVUPD 32(SI), Y13
	VMOVUPD 64(SI), Y14
	STEP(ROWS12)
	JNZ     term

	VBROADCASTSD tile_alpha(R13), Y15
	STORE12(Y0, Y1, Y2)
	STORE12(Y3, Y4, Y5)
	STORE12(Y6, Y7, Y8)
	STORE12(Y9, Y10, Y11)

done:
	VZEROUPPER
	RET

// func tile8AVX2(t *tile, i, j int)
// Up to eight rows, masked by Y2 and Y5.
TEXT ·tile8AVX2(SB), NOSPLIT, $0-24
	MOVQ         t+0(FP), R13
	MOVQ         i+8(FP), AX
	MOVQ         j+16(FP), BX
	MOVQ         tile_rows(R13), CX
	SUBQ         AX, CX
	VMOVQ        CX, X14
	VPBROADCASTQ X14, Y14
	SETUP
	VPCMPGTQ     rowNumbers<>+0(SB), Y14, Y2
	VPCMPGTQ     rowNumbers<>+32(SB), Y14, Y5

term:
	VMASKMOVPD (SI), Y2, Y12
	VMASKMOVPD 32(SI), Y5, Y13
	STEP(ROWS8)
	JNZ        term

	VBROADCASTSD tile_alpha(R13), Y15
	STORE8(Y0, Y1)
	STORE8(Y3, Y4)
	STORE8(Y6, Y7)
	STORE8(Y9, Y10)

done:
	VZEROUPPER
	RET
