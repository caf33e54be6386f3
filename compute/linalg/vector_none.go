//go:build !(go1.27 && goexperiment.simd && (amd64 || wasm))

package linalg

// Without vector instructions the plain twins do all the work.
const vectorised = false

func dotVector(sums *[stride]float64, a, b []float64) { dotPlain(sums, a, b) }

func addScaledVector(dst []float64, scale float64, v []float64) { addScaledPlain(dst, scale, v) }

func distancesVector(dst []float64, x0, y0 float64, x, y []float64) {
	distancesPlain(dst, x0, y0, x, y)
}

func panelDistancesVector(cells []float64, rowX, rowY *[side]float64, x, y []float64) {
	panelDistancesPlain(cells, rowX, rowY, x, y)
}

func decayVector(dst, v []float64, rate, scale float64) { decayPlain(dst, v, rate, scale) }

func eliminateVector(row, pivot []tile, solve bool) { eliminatePlain(row, pivot, solve) }

func scaleVector(dst []float64, scale float64, v []float64) { addScaledPlain(dst, scale, v) }
