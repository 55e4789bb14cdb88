// A container's limits are found wherever they are set among the process's control groups.
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <map>
#include <random>

#include "coneprog/coneprog.hpp"
#include "support/system_limits.hpp"

namespace {

namespace fs = std::filesystem;
using coneprog::GroupLimits;
using coneprog::kInfinity;

struct Machine {
  const char* name;
  const char* groups;
  std::map<std::string, std::string> files;
  GroupLimits expected;
};

GroupLimits limitsOf(const Machine& machine) {
  const fs::path root =
      fs::temp_directory_path() / ("coneprog-groups-" + std::to_string(std::random_device()()));
  const auto write = [&](const std::string& name, const std::string& text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  };
  write("proc/self/cgroup", machine.groups);
  for (const auto& [name, text] : machine.files) write("sys/fs/cgroup/" + name, text);
  const GroupLimits limits = coneprog::readGroupLimits(root.string());
  fs::remove_all(root);
  return limits;
}

}  // namespace

int main() {
  int failures = 0;
  for (const Machine& machine : {
           Machine{"no limits",
                   "0::/a",
                   {{"a/cpu.max", "max 100000"}, {"a/memory.max", "max"}},
                   {kInfinity, kInfinity}},
           Machine{"a container's own view",
                   "0::/",
                   {{"cpu.max", "150000 100000"}, {"memory.max", "5000"}},
                   {1.5, 5000}},
           Machine{"a service in a tighter slice",
                   "0::/slice/service",
                   {{"slice/cpu.max", "200000 100000"},
                    {"slice/service/cpu.max", "400000 100000"},
                    {"slice/service/memory.max", "7000"}},
                   {2, 7000}},
           Machine{"version 1, nested",
                   "5:cpuset:/other\n4:cpu,cpuacct:/pod/app\n3:memory:/pod/app",
                   {{"cpu/cpu.cfs_quota_us", "-1"},
                    {"cpu/cpu.cfs_period_us", "100000"},
                    {"cpu/other/cpu.cfs_quota_us", "100"},
                    {"cpu/other/cpu.cfs_period_us", "100000"},
                    {"cpu/pod/app/cpu.cfs_quota_us", "150000"},
                    {"cpu/pod/app/cpu.cfs_period_us", "50000"},
                    {"memory/pod/memory.limit_in_bytes", "9000"}},
                   {3, 9000}},
           Machine{"version 1, with the host's path",
                   "4:cpu,cpuacct:/docker/abc",
                   {{"cpu/cpu.cfs_quota_us", "50000"}, {"cpu/cpu.cfs_period_us", "100000"}},
                   {0.5, kInfinity}},
           Machine{"version 1, with a limit on an ancestor that is out of sight",
                   "9:memory:/ecs/task/container",
                   {{"memory/memory.limit_in_bytes", "9223372036854771712"},
                    {"memory/memory.stat",
                     "cache 4096\nrss 100\nhierarchical_memory_limit 6000\n"
                     "hierarchical_memsw_limit 12000\ntotal_cache 4096"}},
                   {kInfinity, 6000}},
           Machine{"a throttle below the hard limit",
                   "0::/slice/service",
                   {{"slice/memory.high", "3000"},
                    {"slice/service/memory.high", "max"},
                    {"slice/service/memory.max", "7000"}},
                   {kInfinity, 3000}},
       }) {
    const GroupLimits found = limitsOf(machine);
    if (found.cores == machine.expected.cores && found.bytes == machine.expected.bytes) continue;
    std::printf("%s: found %g cores and %g bytes\n", machine.name, found.cores, found.bytes);
    ++failures;
  }
  return failures == 0 ? 0 : 1;
}
