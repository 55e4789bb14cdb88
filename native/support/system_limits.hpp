// What the operating system lets this process use. lib/input/SystemMemory.ts reads the same limits.
#pragma once

#include <string>

namespace coneprog {

/// The cores that the process may run on, or fewer if a container rations their time. At least 1.
int usableCores();

/// In bytes: the least of the machine's memory, a container's limit and the process's own.
double usableMemory();

/// The tightest limits of the process's control groups on Linux, and of their ancestors.
struct GroupLimits {
  double cores;
  double bytes;
};

/// Reads /proc and /sys under `root`. A limit that is not set is infinite.
GroupLimits readGroupLimits(const std::string& root = "");

}  // namespace coneprog
