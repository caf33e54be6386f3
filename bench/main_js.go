package main

import "os"

func main() { runCase(os.Args[1]) }
