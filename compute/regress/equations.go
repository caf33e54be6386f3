package regress

import "math"

// equations are normal equations in one slice: the lower triangle of XᵀX row by row, then Xᵀe.
type equations []float64

func equationCount(p int) int { return p * (p + 3) / 2 }

// leastPivot marks a resample as singular. The sample's own XᵀX is the identity in this basis, so
// the resample has a billionth of the sample's information on some term.
const leastPivot = 1e-9

// solve returns (XᵀX)⁻¹(Xᵀe − centring) in the equations' own memory, or nil and the first term
// that depends on those before it.
func (e equations) solve(centring []float64) (step []float64, singular int) {
	p := len(centring)
	step = e[p*(p+1)/2:][:p]
	for i := range p {
		row := e[i*(i+1)/2:][:i+1]
		step[i] -= centring[i]
		for j := range i {
			above := e[j*(j+1)/2:][:j+1]
			for k := range j {
				row[j] -= row[k] * above[k]
			}
			row[j] /= above[j]
			row[i] -= row[j] * row[j]
			step[i] -= row[j] * step[j]
		}
		if !(row[i] > leastPivot) {
			return nil, i
		}
		row[i] = math.Sqrt(row[i])
		step[i] /= row[i]
	}
	for i := p - 1; i >= 0; i-- {
		row := e[i*(i+1)/2:][:i+1]
		step[i] /= row[i]
		for j := range i {
			step[j] -= row[j] * step[i]
		}
	}
	return step, 0
}
