// Package kernel holds the inner loops, each as a plain Go loop that defines
// it and as AVX2, AVX-512 and NEON assembly. It knows nothing of rasters.
//
// The assembly is generated: run "go generate" here after changing gen/.
package kernel

//go:generate go run -C gen . -out ../kernel_amd64.s -stubs ../stubs_amd64.go -pkg kernel -neon ../kernel_arm64.s -neon-stubs ../stubs_arm64.go
