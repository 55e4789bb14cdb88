#pragma once

#include <optional>

#include "coneprog/coneprog.hpp"
#include "parallel/team.hpp"
#include "support/clock.hpp"
#include "support/memory_budget.hpp"

namespace coneprog {

/// What one solve may use: time, memory and threads.
struct Context {
  explicit Context(const Options& options)
      : deadline(options),
        memory(options.maxMemory),
        team(options.threads),
        timesPhases(options.timesPhases) {}

  /// For work on one thread, beside that of another context.
  Context(const Deadline& shared, MemoryBudget budget)
      : deadline(shared), memory(budget), team(1) {}

  /// Ends a solve. After `restart`, whatever refers to this object can serve another.
  void release() {
    team.close();
    reservation.reset();
  }
  void restart(const Options& options) {
    deadline = Deadline(options);
    memory = MemoryBudget(options.maxMemory);
    timings = {};
    timesPhases = options.timesPhases;
    team.open(options.threads);
  }

  [[nodiscard]] PhaseTimer time(double Timings::*phase) {
    return PhaseTimer(timesPhases ? &(timings.*phase) : nullptr);
  }

  /// Whether a side task that allocates should have a thread. Not under the caller's own limit of
  /// memory, as the two jobs together could pass it.
  [[nodiscard]] bool isWorthDoingBeside(std::size_t entries) const {
    return !memory.isGiven() && Team::isWorthAThread(entries);
  }

  /// Does without those threads, beyond the first, whose `bytes` each would not fit in memory.
  void fitThreads(double bytes) {
    if (bytes > 0) team.shrinkTo(1 + memory.countFitting(bytes, team.size() - 1));
  }

  /// Says that arrays of about `bytes` will soon be allocated, with `largest` in one. Unless memory
  /// is tight, a spare thread faults them in meanwhile, which takes that out of the serial phases.
  void expectArrays(double bytes, double largest = 0) {
    if (memory.countFitting(bytes, 1) == 0) return;
    if (!reservation) reservation.emplace();
    ArrayHeap::FreshPages pages =
        reservation->expect(static_cast<std::size_t>(bytes), static_cast<std::size_t>(largest));
    if (pages.range.size() > 0) team.runWhenIdle([pages]() mutable { return pages.prefaultOne(); });
  }

  std::optional<ArrayHeap::Reservation> reservation;
  Deadline deadline;
  MemoryBudget memory;
  Team team;
  Timings timings;
  bool timesPhases = false;
};

}  // namespace coneprog
