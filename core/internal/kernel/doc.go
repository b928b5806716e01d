// Package kernel holds the inner loops, each as a plain Go loop that defines
// it and as AVX2, AVX-512 and NEON assembly. It knows nothing of rasters.
//
// The assembly, but for radial_amd64.s, is generated: run "go generate" here after changing gen/.
package kernel

//go:generate -command gen go run -C gen . -pkg kernel
//go:generate gen -out ../kernel_amd64.s -stubs ../stubs_amd64.go -neon ../kernel_arm64.s -neon-stubs ../stubs_arm64.go
