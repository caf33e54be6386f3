//go:build go1.27 && goexperiment.simd

#include "textflag.h"

// A column of a tile is two vectors. R0 points into the row and R1 into the pivot.

#define LOAD(at, high, low) \
	V128Load at(R0); Set high; V128Load (at+16)(R0); Set low

#define STORE(at, high, low) \
	Get R0; I32WrapI64; Get high; V128Store $0, $at; \
	Get R0; I32WrapI64; Get low; V128Store $0, $(at+16)

// LESS takes from a column another, times the pivot's cell.
#define LESS(high, low, otherHigh, otherLow, cell) \
	F64Load (cell)(R1); F64x2Splat; Set V10; \
	Get high; Get otherHigh; Get V10; F64x2Mul; F64x2Sub; Set high; \
	Get low; Get otherLow; Get V10; F64x2Mul; F64x2Sub; Set low

#define SCALE(high, low, cell) \
	F64Load (cell)(R1); F64x2Splat; Set V10; \
	Get high; Get V10; F64x2Mul; Set high; \
	Get low; Get V10; F64x2Mul; Set low

// PRODUCT takes from the tile the outer product of a column of the row and one of the pivot.
#define PRODUCT(at) \
	LOAD(at, V8, V9); \
	LESS(V0, V1, V8, V9, at); \
	LESS(V2, V3, V8, V9, at+8); \
	LESS(V4, V5, V8, V9, at+16); \
	LESS(V6, V7, V8, V9, at+24)

// func eliminateVector(row, pivot []tile, solve bool)
TEXT ·eliminateVector(SB), NOSPLIT, $0-49
	MOVD row_base+0(FP), R3
	MOVD row_len+8(FP), R2
	MOVD pivot_base+24(FP), R1

	// R2 is the row's last tile.
	Get R3; Get R2; I64Const $1; I64Sub; I64Const $7; I64Shl; I64Add; Tee R2; Set R0
	LOAD(0, V0, V1)
	LOAD(32, V2, V3)
	LOAD(64, V4, V5)
	LOAD(96, V6, V7)

	Get R3; Tee R0; Get R2; I64Ne
	If
		Loop
			PRODUCT(0)
			PRODUCT(32)
			PRODUCT(64)
			PRODUCT(96)
			Get R1; I64Const $128; I64Add; Set R1
			Get R0; I64Const $128; I64Add; Tee R0; Get R2; I64Ne
			BrIf $0
		End
	End

	I32Load8U solve+48(FP)
	If
		SCALE(V0, V1, 0)
		LESS(V2, V3, V0, V1, 8)
		LESS(V4, V5, V0, V1, 16)
		LESS(V6, V7, V0, V1, 24)
		SCALE(V2, V3, 40)
		LESS(V4, V5, V2, V3, 48)
		LESS(V6, V7, V2, V3, 56)
		SCALE(V4, V5, 80)
		LESS(V6, V7, V4, V5, 88)
		SCALE(V6, V7, 120)
	End

	STORE(0, V0, V1)
	STORE(32, V2, V3)
	STORE(64, V4, V5)
	STORE(96, V6, V7)
	RET
