#include "linalg/dissection.hpp"

#include <algorithm>

#include "linalg/cholmod_session.hpp"

namespace coneprog {
namespace {

// Smaller parts are left to minimum fill, which is quicker and there about as good.
constexpr std::size_t kUndissectedUnknowns = 1000;
// METIS aborts the process if an allocation fails. So CHOLMOD can first try for a multiple of its
// guess at the need, and advises 2. Our own build is safe without that: see CholmodCall.
#ifdef CONEPROG_SYSTEM_CHOLMOD
constexpr double kMetisMemory = 2;
#else
constexpr double kMetisMemory = 0;
#endif

}  // namespace

// CHOLMOD's own dissection asks METIS only for separators. METIS's would take over the process's
// handler for SIGTERM while it ran, and crash if that signal came.
Indices dissect(const Pattern& lower) {
  CholmodSession session;
  cholmod_common& common = session.common;
  common.method[0].nd_small = kUndissectedUnknowns;
  // Its own ordering of the parts can take minutes, and cannot be stopped.
  common.method[0].nd_camd = 0;
  common.metis_memory = kMetisMemory;
  cholmod_sparse matrix = viewOf(lower, nullptr);
  Indices order(lower.size());
  Indices parent(lower.size());
  Indices partOf(lower.size());
  Index parts = 0;
  session.callInterruptibly([&] {
    parts = static_cast<Index>(cholmod_nested_dissection(&matrix, nullptr, 0, order.data(),
                                                         parent.data(), partOf.data(), &common));
  });
  Indices height(parts, 0);
  for (Index part = 0; part < parts; ++part) {  // Children come before their parents.
    if (parent[part] >= 0) height[parent[part]] = std::max(height[parent[part]], height[part] + 1);
  }
  for (Index& part : partOf) part = height[part];
  return partOf;
}

}  // namespace coneprog
