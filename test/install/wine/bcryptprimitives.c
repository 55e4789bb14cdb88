// The test runner's bundler takes random bytes from a library of Windows 10 that Wine 8 lacks.
// The package itself does not need it.
#include <stddef.h>

unsigned char SystemFunction036(void* buffer, unsigned long bytes);  // Known as RtlGenRandom.

__declspec(dllexport) int ProcessPrng(void* buffer, size_t bytes) {
  return SystemFunction036(buffer, (unsigned long)bytes);
}
