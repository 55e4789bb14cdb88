#pragma once

#include <exception>
#include <optional>
#include <vector>

#include "parallel/context.hpp"

namespace coneprog {

/// Runs attempt(k, memory) for each k below `count`, side by side if there is `bytes` of room for
/// each. An attempt that a limit refuses gives no result. Each is judged as if it ran alone, so
/// the results do not depend on the threads.
template <class Attempt>
auto runTrials(Context& context, Index count, double bytes, const Attempt& attempt) {
  std::vector<std::optional<decltype(attempt(0, context.memory))>> results(count);
  std::vector<std::exception_ptr> failures(count);
  const bool together = context.memory.countFitting(bytes, count) == count;
  const auto run = [&](Index k, int /*member*/) {
    try {
      const InterruptibleScope interruptible(context.deadline);
      MemoryBudget memory = context.memory;
      results[k] = attempt(k, memory);
    } catch (const Error& error) {
      if (error.code() != ErrorCode::Limit) failures[k] = std::current_exception();
    } catch (...) {
      failures[k] = std::current_exception();
    }
  };
  if (together) {
    context.team.run(count, run);
  } else {
    for (Index k = 0; k < count; ++k) run(k, 0);
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  return results;
}

}  // namespace coneprog
