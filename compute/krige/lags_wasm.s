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
#define STEPS V6
#define UNIT V7
#define SUMS V8

// For two pairs: the squared distance, the bin's least, u, w, wu and wu².
#define SQUARED V9
#define BIN V10
#define U V11
#define W V12
#define WU V13
#define WUU V14

// AHEAD is the squared distance before it is taken.
#define AHEAD V15

// FIRST and SECOND put one pair's a and b side by side, as in a bin.
#define FIRST(a, b) Get a; Get b; F64x2ExtractLane $0, $0; F64x2ReplaceLane $0, $1
#define SECOND(a, b) Get b; Get a; F64x2ExtractLane $0, $1; F64x2ReplaceLane $0, $0

// FIND points R5 at one pair's bin, of 2 to the power size bytes.
#define FIND(lane, size) \
	Get BIN; I32x4ExtractLane $0, $(2*lane+1); I32Const $(const_placeBits-32-size); I32ShrU; \
	I64ExtendI32U; Get R0; I64Add; Set R5

// ADD adds one pair to a histogram, and TALLY to tallies.
#define ADD(lane, sums) \
	FIND(lane, 5); \
	Get R5; I32WrapI64; V128Load 0(R5); sums(W, WU); F64x2Add; V128Store $0, $0; \
	Get R5; I32WrapI64; F64Load 16(R5); Get WUU; F64x2ExtractLane $0, $lane; F64Add; F64Store $16

#define TALLY(lane, sums) \
	FIND(lane, 4); \
	Get R5; I32WrapI64; V128Load 0(R5); sums(SQUARED, U); I64x2Add; V128Store $0, $0

// MEASURE clamps a distance to the bins, of which the one before the first is for pairs that are together.
#define MEASURE(load) \
	Get LEAST; \
	load(R1); Get X0; F64x2Sub; Tee AHEAD; Get AHEAD; F64x2Mul; \
	load(R2); Get Y0; F64x2Sub; Tee AHEAD; Get AHEAD; F64x2Mul; F64x2Add; \
	F64x2Pmax; Get MOST; F64x2Pmin; Set AHEAD

#define TAKE Get AHEAD; Tee SQUARED; Get LEADING; V128And; Set BIN

#define WEIGH(load) \
	MEASURE(load); TAKE; Get SQUARED; Get BIN; F64x2Sub; Set U; \
	load(R3); Get WEIGHT; F64x2Mul; Tee W; Get U; F64x2Mul; Tee WU; Get U; F64x2Mul; Set WUU

// COUNT leaves in U a tally's second integer.
#define COUNT \
	TAKE; Get SQUARED; I32Const $(const_placeBits-const_squaredBits); I64x2ShrU; Get STEPS; V128And; \
	Tee U; Get U; I32x4DotI16x8S; Get UNIT; V128Or; Set U

// LOOK leaves two pairs' weighted covariances on the stack. W and WU hold the start of each one's bin.
#define LOOK(load) \
	MEASURE(load); TAKE; Get SQUARED; Get BIN; F64x2Sub; Set U; \
	FIND(0, 5); V128Load 0(R5); Set W; F64Load 16(R5); F64x2Splat; \
	FIND(1, 5); V128Load 0(R5); Set WU; F64Load 16(R5); F64x2ReplaceLane $0, $1; \
	Get U; F64x2Mul; SECOND(W, WU); F64x2Add; Get U; F64x2Mul; FIRST(W, WU); F64x2Add; load(R3); F64x2Mul

#define LIMITS \
	I64Const $((const_firstBin-1)<<const_placeBits); I64x2Splat; Set LEAST; \
	I64Const $((1023<<52)-1); I64x2Splat; Set MOST; \
	I64Const $(-1<<const_placeBits); I64x2Splat; Set LEADING

// PASS moves so many places along the row, and MORE tests whether more than so many are left.
#define PASS(places) \
	Get R1; I64Const $(8*places); I64Add; Set R1; \
	Get R2; I64Const $(8*places); I64Add; Set R2; \
	Get R4; I64Const $places; I64Sub; Set R4

#define MORE(places) Get R4; I64Const $places; I64GtS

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
	LIMITS
	MOVD h+0(FP), R0
	Get R0; I64Const $(histogram_bins-32*const_firstBin); I64Add; Set R0

	MORE(1)
	If
		Loop
			WEIGH(TWO)
			ADD(0, FIRST)
			ADD(1, SECOND)
			Get R3; I64Const $16; I64Add; Set R3
			PASS(2); MORE(1); BrIf $0
		End
	End
	MORE(0)
	If
		WEIGH(ONE)
		ADD(0, FIRST)
	End
	RET

// func tallyPairs(t *tallies, x, y []float64, x0, y0 float64)
TEXT ·tallyPairs(SB), NOSPLIT, $0-72
	MOVD x_base+8(FP), R1
	MOVD y_base+32(FP), R2
	MOVD x_len+16(FP), R4
	F64Load x0+56(FP); F64x2Splat; Set X0
	F64Load y0+64(FP); F64x2Splat; Set Y0
	I64Const $((1<<const_squaredBits)-1); I64x2Splat; Set STEPS
	I64Const $(1<<const_countShift); I64x2Splat; Set UNIT
	LIMITS
	MOVD t+0(FP), R0
	Get R0; I64Const $(16-16*const_firstBin); I64Add; Set R0

	// Measuring one step ahead lets the processor overlap it with the tallying.
	MORE(3)
	If
		MEASURE(TWO)
		Loop
			COUNT
			PASS(2)
			MEASURE(TWO)
			TALLY(0, FIRST)
			TALLY(1, SECOND)
			MORE(3); BrIf $0
		End
	End
	MORE(0)
	If
		Loop
			MEASURE(ONE)
			COUNT
			TALLY(0, FIRST)
			PASS(1); MORE(0); BrIf $0
		End
	End
	RET

// func lookUpPairs(c *curve, x, y, b []float64, x0, y0 float64) float64
TEXT ·lookUpPairs(SB), NOSPLIT, $0-104
	MOVD x_base+8(FP), R1
	MOVD y_base+32(FP), R2
	MOVD b_base+56(FP), R3
	MOVD b_len+64(FP), R4
	F64Load x0+80(FP); F64x2Splat; Set X0
	F64Load y0+88(FP); F64x2Splat; Set Y0
	I64Const $0; I64x2Splat; Set SUMS
	LIMITS
	MOVD c+0(FP), R0
	Get R0; I64Const $(32-32*const_firstBin); I64Add; Set R0

	MORE(1)
	If
		Loop
			LOOK(TWO); Get SUMS; F64x2Add; Set SUMS
			Get R3; I64Const $16; I64Add; Set R3
			PASS(2); MORE(1); BrIf $0
		End
	End
	MORE(0)
	If
		LOOK(ONE); F64Const $0.0; F64x2ReplaceLane $0, $1; Get SUMS; F64x2Add; Set SUMS
	End
	Get SP; Get SUMS; F64x2ExtractLane $0, $0; Get SUMS; F64x2ExtractLane $0, $1; F64Add; F64Store ret+96(FP)
	RET
