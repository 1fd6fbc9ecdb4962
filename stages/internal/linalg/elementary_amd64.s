#include "go_asm.h"
#include "textflag.h"

// Each kernel follows its portable twin in elementary.go, operation for operation.
// SI is x, DI is dst, DX the constants, AX the index of the next entry and CX the length.

// EACH runs BODY on Y0 for each group of four entries.
#define EACH(BODY) \
	XORQ    AX, AX;         \
	TESTQ   CX, CX;         \
	JZ      done;           \
next:                       \
	VMOVUPD (SI)(AX*8), Y0; \
	BODY;                   \
	VMOVUPD Y0, (DI)(AX*8); \
	ADDQ    $4, AX;         \
	CMPQ    AX, CX;         \
	JLT     next;           \
	VZEROUPPER;             \
done:

// TERM takes one step of Horner's rule: Y3 = Y3 * at + the coefficient.
#define TERM(series, k, at) VFMADD213PD (series+32*k)(DX), at, Y3

#define NINE_TERMS(series, at) \
	VMOVUPD series(DX), Y3; \
	TERM(series, 1, at);    \
	TERM(series, 2, at);    \
	TERM(series, 3, at);    \
	TERM(series, 4, at);    \
	TERM(series, 5, at);    \
	TERM(series, 6, at);    \
	TERM(series, 7, at);    \
	TERM(series, 8, at);    \
	TERM(series, 9, at)

#define EXP \
	VMAXPD       constants_lowest(DX), Y0, Y0;  \
	VMINPD       constants_highest(DX), Y0, Y0; \
	VMOVUPD      constants_shift(DX), Y1;       \
	VFMADD231PD  constants_log2E(DX), Y0, Y1;   \
	VSUBPD       constants_shift(DX), Y1, Y2;   \
	VFNMADD231PD constants_ln2High(DX), Y2, Y0; \
	VFNMADD231PD constants_ln2Low(DX), Y2, Y0;  \
	NINE_TERMS(constants_expSeries, Y0);        \
	TERM(constants_expSeries, 10, Y0);          \
	TERM(constants_expSeries, 11, Y0);          \
	TERM(constants_expSeries, 12, Y0);          \
	VPSLLQ       $52, Y1, Y1;                   \
	VPADDQ       Y1, Y3, Y0

#define LOG \
	VMAXPD      constants_smallest(DX), Y0, Y0;     \
	VPADDQ      constants_toRootHalf(DX), Y0, Y0;   \
	VPSRLQ      $52, Y0, Y1;                        \
	VPADDQ      constants_shift(DX), Y1, Y1;        \
	VSUBPD      constants_exponentZero(DX), Y1, Y1; \
	VPAND       constants_mantissa(DX), Y0, Y0;     \
	VPADDQ      constants_rootHalf(DX), Y0, Y0;     \
	VADDPD      constants_one(DX), Y0, Y2;          \
	VSUBPD      constants_one(DX), Y0, Y0;          \
	VDIVPD      Y2, Y0, Y0;                         \
	VMULPD      Y0, Y0, Y2;                         \
	NINE_TERMS(constants_logSeries, Y2);            \
	VMULPD      Y3, Y0, Y0;                         \
	VFMADD231PD constants_ln2(DX), Y1, Y0

#define TANH \
	VADDPD  Y0, Y0, Y0;                \
	EXP;                               \
	VMOVUPD constants_one(DX), Y1;     \
	VMOVUPD constants_two(DX), Y2;     \
	VADDPD  Y1, Y0, Y0;                \
	VDIVPD  Y0, Y2, Y0;                \
	VSUBPD  Y0, Y1, Y0

#define SOFTABS \
	VBROADCASTSD (DX), Y1;            \
	VFMADD231PD  Y0, Y0, Y1;          \
	VSQRTPD      Y1, Y0

#define MATERN \
	VXORPD      Y1, Y1, Y1;                  \
	VMAXPD      Y1, Y0, Y4;                  \
	VSQRTPD     Y4, Y5;                      \
	VSUBPD      Y5, Y1, Y0;                  \
	EXP;                                     \
	VADDPD      constants_one(DX), Y5, Y5;   \
	VMULPD      Y0, Y5, Y1;                  \
	VMOVUPD     Y1, (BX)(AX*8);              \
	VFMADD231PD constants_third(DX), Y4, Y5; \
	VMULPD      Y5, Y0, Y0

#define ORDER \
	VMOVUPD (DI)(AX*8), Y1; \
	VMAXPD  Y1, Y0, Y2;     \
	VMOVUPD Y2, (SI)(AX*8); \
	VMINPD  Y0, Y1, Y0

TEXT ·orderAVX2(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	EACH(ORDER)
	MOVQ CX, ret+48(FP)
	RET

TEXT ·expAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(EXP)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·logAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(LOG)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·tanhAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	EACH(TANH)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·softAbsAVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	LEAQ rounding+48(FP), DX
	EACH(SOFTABS)
	MOVQ CX, ret+56(FP)
	RET

TEXT ·maternAVX2(SB), NOSPLIT, $0-88
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ c+48(FP), DX
	MOVQ decay_base+56(FP), BX
	EACH(MATERN)
	MOVQ CX, ret+80(FP)
	RET
