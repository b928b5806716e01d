/* Go's runtime takes its random numbers from bcryptprimitives.dll, which every Windows 10 has and Wine 8.0 lacks.
 * This stands in for it in the Wine prefix of the checks. It is in no package. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, (ULONG)size); }
