//go:build unix

package room

import "syscall"

// available asks the system for the address space, which costs nothing until it is touched.
func available(bytes int) bool {
	space, err := syscall.Mmap(-1, 0, bytes, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	return err == nil && syscall.Munmap(space) == nil
}
