package autocorrelation_test

import (
	"fmt"

	"quadrat/compute/autocorrelation"
)

// On a chessboard every square is the opposite of its neighbours.
func ExampleMoranI() {
	board := []float64{1, 0, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0, 1, 0, 1}
	fmt.Printf("%.1f\n", autocorrelation.MoranI(board, autocorrelation.Lattice(4, 4, autocorrelation.Rook)))
	// Output: -1.0
}
