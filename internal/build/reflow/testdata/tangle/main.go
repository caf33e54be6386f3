// Tangle takes every kind of path through a function that reflow must keep, and prints what it met.
package main

import "runtime"

func main() {
	println("resumed in nested loops:", handOver())
	println("loops with two ways in:", twoWaysIn(0), twoWaysIn(1), twoWaysIn(7))
	println("recovered:", recovered())
	println("a growing stack:", deep(2000))
	println("collected:", collected())
	println("iterated:", iterated())
}

// handOver leaves and resumes both goroutines at each depth of their loops.
func handOver() (digest uint32) {
	numbers := make(chan uint32)
	go func() {
		defer close(numbers)
	rows:
		for i := range uint32(9) {
			numbers <- i
			for j := range i {
				for k := range j {
					switch (i + j*k) % 11 {
					case 0:
						continue rows
					case 1, 2, 3:
						numbers <- i * j * k
					case 4:
						runtime.Gosched()
					}
				}
				numbers <- j
			}
		}
	}()
	for n := range numbers {
		digest = 31*digest + n
	}
	return digest
}

//go:noinline
func twoWaysIn(n int) int {
	for round := range 5 {
		turns := 0
		if (n+round)%2 == 1 {
			goto odd
		}
	even:
		n = n*3 + round
		for k := 0; k < n%4; k++ {
			runtime.Gosched()
			n += k
		}
	odd:
		for n%5 == 0 {
			n += 7
		}
		if n, turns = n%1009+1, turns+1; turns < 6 {
			goto even
		}
	}
	return n
}

func recovered() (digest int) {
	for kind := range 5 {
		digest = 100*digest + fail(kind, nil, []int{1, 2, 3})
	}
	return digest
}

//go:noinline
func fail(kind int, nowhere *int, three []int) (sum int) {
	for i := range 6 {
		defer func() {
			if runtime.Gosched(); recover() != nil {
				sum += 10 * kind
			}
		}()
		switch sum += i; {
		case kind == 1 && i == 2:
			sum += *nowhere
		case kind == 2:
			sum += three[i]
		case kind == 3:
			sum += 6 / (2 - i)
		case kind == 4 && i == 4:
			panic("on purpose")
		}
	}
	return sum
}

func deep(n int) (sum int) {
	for i := 0; i < 2 && n > 0; i++ {
		sum += n + deep((n-1)*i)
	}
	return sum
}

func collected() (sum int) {
	type link struct {
		next  *link
		value int
	}
	var list *link
	for i := range 300 {
		if list = (&link{list, i}); i%150 == 0 {
			runtime.GC()
		}
	}
	for ; list != nil; list = list.next {
		sum += list.value
	}
	return sum
}

func iterated() (sum int) {
	for n := range func(yield func(int) bool) {
		for i := 1; yield(i); i *= 2 {
			runtime.Gosched()
		}
	} {
		if sum += n; n > 100 {
			return sum
		}
	}
	return -1
}
