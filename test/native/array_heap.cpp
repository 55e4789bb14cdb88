// Blocks of the array heap never overlap, and what is freed goes back to the system.
#include "support/array_heap.hpp"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <random>
#include <string>
#include <thread>
#include <vector>

namespace {

using coneprog::Array;
using coneprog::ArrayHeap;

constexpr std::size_t kMegabyte = 1 << 20;

/// Replaces arrays of all sizes at random, and checks that none was touched meanwhile.
bool keepsContents(unsigned seed) {
  std::mt19937 random(seed);
  std::vector<Array<unsigned>> arrays(40);
  for (int step = 0; step < 600; ++step) {
    Array<unsigned>& array = arrays[random() % arrays.size()];
    const auto isIntact = [&](unsigned value) { return value == array.front(); };
    if (!std::all_of(array.begin(), array.end(), isIntact)) return false;
    const std::size_t longest = std::size_t{2} << (random() % 21);
    array = Array<unsigned>(1 + random() % longest, random());
  }
  return true;
}

bool keepsContentsOnTwoThreads() {
  bool other = false;
  std::thread thread([&] { other = keepsContents(1); });
  const bool own = keepsContents(2);
  thread.join();
  return own && other;
}

#ifdef CONEPROG_HAS_ARRAY_HEAP
std::size_t residentMegabytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmRSS:") {
  }
  std::size_t kilobytes = 0;
  status >> kilobytes;
  return kilobytes / 1024;
}

/// The heap keeps 32 MB, and a page or two at the ends of that.
bool returnsMemory() {
  const std::size_t before = residentMegabytes();
  {
    ArrayHeap::Reservation reservation;
    ArrayHeap::FreshPages pages = reservation.expect(150 * kMegabyte, 60 * kMegabyte);
    const Array<char> early(60 * kMegabyte, 1);
    while (pages.prefaultOne()) {
    }
    if (std::count(early.begin(), early.end(), 1) != early.end() - early.begin()) return false;
    const std::vector<Array<char>> arrays(100, Array<char>(kMegabyte + 1, 1));
    if (residentMegabytes() < before + 120) return false;
  }
  return residentMegabytes() < before + 40;
}
#else
bool returnsMemory() { return true; }
#endif

}  // namespace

int main() {
  const bool returns = returnsMemory();
  const bool keeps = keepsContentsOnTwoThreads();
  std::printf("returns memory: %d, keeps contents: %d\n", returns, keeps);
  return returns && keeps ? 0 : 1;
}
