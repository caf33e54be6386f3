//go:build go1.27 && goexperiment.simd

#include "go_asm.h"
#include "textflag.h"

// What stays the same along a row.
#define X0 V0
#define Y0 V1
#define WEIGHT V2
#define LEAST V3
#define MOST V4
#define LEADING V5

// For two pairs: the squared distance, the bin's least, u, w, wu and wu².
#define SQUARED V9
#define BIN V10
#define U V11
#define W V12
#define WU V13
#define WUU V14

// FIRST and SECOND are one pair's w and wu, side by side as in a bin.
#define FIRST Get W; Get WU; F64x2ExtractLane $0, $0; F64x2ReplaceLane $0, $1
#define SECOND Get WU; Get W; F64x2ExtractLane $0, $1; F64x2ReplaceLane $0, $0

// TALLY adds one pair to its bin, whose 2⁵ bytes R5 finds.
#define TALLY(lane, sums) \
	Get BIN; I32x4ExtractLane $0, $(2*lane+1); I32Const $(const_placeBits-32-5); I32ShrU; \
	I64ExtendI32U; Get R0; I64Add; Set R5; \
	Get R5; I32WrapI64; V128Load 0(R5); sums; F64x2Add; V128Store $0, $0; \
	Get R5; I32WrapI64; F64Load 16(R5); Get WUU; F64x2ExtractLane $0, $lane; F64Add; F64Store $16

// A distance is clamped to the bins, of which the one before the first is for pairs that are together.
#define MEASURE(load) \
	Get LEAST; \
	load(R1); Get X0; F64x2Sub; Tee SQUARED; Get SQUARED; F64x2Mul; \
	load(R2); Get Y0; F64x2Sub; Tee SQUARED; Get SQUARED; F64x2Mul; F64x2Add; \
	F64x2Pmax; Get MOST; F64x2Pmin; Tee SQUARED; \
	Get SQUARED; Get LEADING; V128And; Tee BIN; F64x2Sub; Set U; \
	load(R3); Get WEIGHT; F64x2Mul; Tee W; Get U; F64x2Mul; Tee WU; Get U; F64x2Mul; Set WUU

#define TWO(from) V128Load 0(from)
#define ONE(from) F64Load 0(from); F64x2Splat

// func addPairs(h *histogram, x, y, b []float64, x0, y0, weight float64)
TEXT ·addPairs(SB), NOSPLIT, $0-104
	MOVD x_base+8(FP), R1
	MOVD y_base+32(FP), R2
	MOVD b_base+56(FP), R3
	MOVD b_len+64(FP), R4
	F64Load x0+80(FP); F64x2Splat; Set X0
	F64Load y0+88(FP); F64x2Splat; Set Y0
	F64Load weight+96(FP); F64x2Splat; Set WEIGHT
	I64Const $((const_firstBin-1)<<const_placeBits); I64x2Splat; Set LEAST
	I64Const $((1023<<52)-1); I64x2Splat; Set MOST
	I64Const $(-1<<const_placeBits); I64x2Splat; Set LEADING
	MOVD h+0(FP), R0
	Get R0; I64Const $(histogram_bins-32*const_firstBin); I64Add; Set R0

	Get R4; I64Const $1; I64GtS
	If
		Loop
			MEASURE(TWO)
			TALLY(0, FIRST)
			TALLY(1, SECOND)
			Get R1; I64Const $16; I64Add; Set R1
			Get R2; I64Const $16; I64Add; Set R2
			Get R3; I64Const $16; I64Add; Set R3
			Get R4; I64Const $2; I64Sub; Tee R4; I64Const $1; I64GtS
			BrIf $0
		End
	End
	Get R4; I32WrapI64
	If
		MEASURE(ONE)
		TALLY(0, FIRST)
	End
	RET
