#include "support/system_limits.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <fstream>
#include <thread>

#include "coneprog/coneprog.hpp"

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>
#endif

namespace coneprog {
namespace {

/// The positive number at the start of a file, or infinity: "max" and -1 both mean no limit.
double limitIn(const std::string& file) {
  double limit = 0;
  return std::ifstream(file) >> limit && limit > 0 ? limit : kInfinity;
}

/// The tightest limit of a group and its ancestors. A container may be shown none of those.
double inheritedBytesInVersion1(const std::string& folder) {
  std::ifstream statistics(folder + "/memory.stat");
  std::string name;
  for (double value = 0; statistics >> name >> value;) {
    if (name == "hierarchical_memory_limit" && value > 0) return value;
  }
  return kInfinity;
}

double coresInVersion1(const std::string& folder) {
  const double period = limitIn(folder + "/cpu.cfs_period_us");
  return period < kInfinity ? limitIn(folder + "/cpu.cfs_quota_us") / period : kInfinity;
}

double coresInVersion2(const std::string& folder) {
  double quota = 0;
  double period = 0;
  std::ifstream(folder + "/cpu.max") >> quota >> period;
  return quota > 0 && period > 0 ? quota / period : kInfinity;
}

/// Calls visit(folder) on a group and on each of its ancestors. A container may see only the last.
template <class Visit>
void climb(const std::string& mount, std::string group, const Visit& visit) {
  for (;;) {
    visit(mount + group);
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return;
    group.resize(slash);
  }
}

void lower(double& limit, double value) { limit = std::min(limit, value); }

}  // namespace

#ifdef _WIN32
int usableCores() {
  double cores = std::thread::hardware_concurrency();
  DWORD_PTR allowed = 0;
  DWORD_PTR all = 0;
  // A mask covers one group of 64 processors, so it counts only where it leaves some out.
  if (GetProcessAffinityMask(GetCurrentProcess(), &allowed, &all) && allowed != all)
    lower(cores, static_cast<double>(std::bitset<64>(allowed).count()));
  return std::max(static_cast<int>(cores), 1);
}

double usableMemory() {
  MEMORYSTATUSEX status{};
  status.dwLength = sizeof status;
  double bytes =
      GlobalMemoryStatusEx(&status) ? static_cast<double>(status.ullTotalPhys) : kInfinity;
  // Windows containers limit memory by a job object.
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION job{};
  if (QueryInformationJobObject(nullptr, JobObjectExtendedLimitInformation, &job, sizeof job,
                                nullptr)) {
    const DWORD flags = job.BasicLimitInformation.LimitFlags;
    if (flags & JOB_OBJECT_LIMIT_PROCESS_MEMORY)
      lower(bytes, static_cast<double>(job.ProcessMemoryLimit));
    if (flags & JOB_OBJECT_LIMIT_JOB_MEMORY) lower(bytes, static_cast<double>(job.JobMemoryLimit));
  }
  return bytes;
}
#else
int usableCores() {
  double cores = std::thread::hardware_concurrency();
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
#endif
  lower(cores, std::ceil(readGroupLimits().cores));
  return std::max(static_cast<int>(cores), 1);
}

double usableMemory() {
  double bytes = readGroupLimits().bytes;
  const long pages = sysconf(_SC_PHYS_PAGES);
  if (pages > 0)
    lower(bytes, static_cast<double>(pages) * static_cast<double>(sysconf(_SC_PAGESIZE)));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
      lower(bytes, static_cast<double>(limit.rlim_cur));
  }
  return bytes;
}
#endif

GroupLimits readGroupLimits(const std::string& root) {
  GroupLimits limits{kInfinity, kInfinity};
  const std::string mount = root + "/sys/fs/cgroup";
  // Each line is "number:controllers:group". Version 2 of control groups names no controllers.
  std::ifstream lines(root + "/proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                               std::getline(lines, controllers, ':') &&
                                               std::getline(lines, group);) {
    const std::string list = "," + controllers + ",";
    if (controllers.empty()) {
      climb(mount, group, [&](const std::string& folder) {
        lower(limits.cores, coresInVersion2(folder));
        lower(limits.bytes, limitIn(folder + "/memory.max"));
        // Beyond this the process is not killed, but slowed almost to a halt.
        lower(limits.bytes, limitIn(folder + "/memory.high"));
      });
    }
    if (list.find(",cpu,") != std::string::npos) {
      climb(mount + "/cpu", group,
            [&](const std::string& folder) { lower(limits.cores, coresInVersion1(folder)); });
    }
    if (list.find(",memory,") != std::string::npos) {
      climb(mount + "/memory", group, [&](const std::string& folder) {
        lower(limits.bytes, limitIn(folder + "/memory.limit_in_bytes"));
        lower(limits.bytes, inheritedBytesInVersion1(folder));
      });
    }
  }
  return limits;
}

}  // namespace coneprog
