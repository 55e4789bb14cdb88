// The structure of an Assembly: the pattern of the result, and the division of labour.
#include <algorithm>
#include <cassert>
#include <cstdint>
#include <utility>

#include "kkt/assembly.hpp"
#include "support/large_arrays.hpp"

namespace coneprog {
namespace {

// Columns in a tile: enough for BLAS's peak.
constexpr Index kTileWidth = 128;
// Adding a number to a scattered place takes as long as this many flops of a matrix product.
constexpr double kFlopsPerScatter = 30;
// Bytes for an entry of S: its index and its number, and the copies that its analysis makes.
constexpr double kBytesPerEntry = 28;

}  // namespace

Links sortByColumn(const Array<Link>& links, Index columns) {
  Links sorted{Array<Link>(links.size()), {}};
  sorted.start = sortIntoBuckets(
      columns,
      [&](const auto& put) {
        for (const Link& link : links)
          put(link.column, [&](Index place) { sorted.list[place] = link; });
      },
      [](Index) {});
  return sorted;
}

Assembly::Assembly(Index size, Terms terms, Links links, MemoryBudget& memory)
    : size_(size), blocks_(size, std::move(terms)), links_(std::move(links)) {
  listMemberships();
  findPattern(memory);
}

double Assembly::cost() const {
  double flops = kFlopsPerScatter * sizeOf(lower_.index);
  for (const TermBlock& block : blocks_.list)
    flops += (block.count + kFlopsPerScatter / 2) * block.length * block.length;
  return flops;
}

void Assembly::listMemberships() {
  membershipStart_ = sortIntoBuckets(
      size_,
      [&](const auto& put) {
        Index grams = 0;
        for (const TermBlock& block : blocks_.list) {
          assert(block.count > 0 && (block.dense || block.count <= kStrip));
          const Index signedCount = block.dense ? 0 : block.sign > 0 ? block.count : -block.count;
          for (Index i = 0; i < block.length; ++i) {
            put(blocks_.members[block.members + i], [&](Index place) {
              memberships_[place] = {block.members + i, block.length - i,
                                     block.dense ? grams : block.numbers + i * block.count,
                                     signedCount};
            });
          }
          if (block.dense) ++grams;
        }
      },
      [&](Index count) { memberships_.resize(count); });
}

void Assembly::findPattern(MemoryBudget& memory) {
  const auto require = [&](double entries) {
    memory.require(entries * kBytesPerEntry, "the matrix to factor");
    requireIndexable(2 * entries + size_,
                     "the matrix to factor");  // Orderings hold both triangles.
  };
  double longest = 0;
  for (const TermBlock& block : blocks_.list) longest = std::max<double>(longest, block.length);
  require(longest * longest / 2);

  constexpr Index kColumnsPerCheck = 256;  // Of memory: often enough, and next to free.
  DeadlinePoll poll;
  Indices mark(size_, kNone);
  lower_.start.reserve(size_ + 1);
  lower_.index.reserve(size_ + links_.list.size() + 2 * blocks_.members.size());  // A guess.
  for (Index j = 0; j < size_; ++j) {
    const auto add = [&](Index i) {
      if (std::exchange(mark[i], j) != j) lower_.index.push_back(i);
    };
    std::int64_t work = 1 + links_.start[j + 1] - links_.start[j];
    for (Index k = membershipStart_[j]; k < membershipStart_[j + 1]; ++k)
      work += memberships_[k].rest;
    poll.checkAfter(work);
    makeRoom(lower_.index, static_cast<std::size_t>(std::min<std::int64_t>(work, size_ - j)));
    add(j);
    for (Index k = links_.start[j]; k < links_.start[j + 1]; ++k) add(links_.list[k].row);
    for (Index k = membershipStart_[j]; k < membershipStart_[j + 1]; ++k) {
      prefetch(&blocks_.members[memberships_[std::min(k + kPrefetchAhead, sizeOf(memberships_) - 1)]
                                    .member]);
      for (Index i = 1; i < memberships_[k].rest; ++i)
        add(blocks_.members[memberships_[k].member + i]);
      if (sizeOf(lower_.index) - lower_.start[j] == size_ - j) break;
    }
    if ((j + 1) % kColumnsPerCheck == 0) require(static_cast<double>(lower_.index.size()));
    lower_.endList();
  }
}

void Assembly::arrange(const Indices& order, MemoryBudget& memory) {
  lower_ = permute(lower_, order, Triangle::Lower);
  const Indices position = inverseOf(order);
  for (Link& link : links_.list) {
    const Index a = position[link.row];
    const Index b = position[link.column];
    link = {std::max(a, b), std::min(a, b), link.source};
  }
  links_ = sortByColumn(links_.list, size_);

  blocks_.arrange(position, memory);
  listMemberships();
  allocate(memory);
}

const Indices& Assembly::restrictTo(const Array<char>& isKeptBlock, const Indices& order,
                                    MemoryBudget& memory) {
  Indices position(std::exchange(size_, sizeOf(order)), kNone);
  for (Index k = 0; k < size_; ++k) position[order[k]] = k;
  links_ = sortByColumn({}, size_);
  lower_ = {};
  const Indices& formerTerm = blocks_.keepOnly(isKeptBlock);
  blocks_.arrange(position, memory);
  listMemberships();
  findPattern(memory);
  allocate(memory);
  return formerTerm;
}

void Assembly::allocate(MemoryBudget& memory) {
  double numbers = sizeOf(lower_.index);
  for (const TermBlock& block : blocks_.list)
    numbers += block.dense ? static_cast<double>(block.length) * block.length : 0;
  memory.spend(numbers * sizeof(double) +
                   static_cast<double>(bytesOf(lower_.index, memberships_, links_.list)),
               "the matrix to factor");
  values_ = zeros(lower_.index.size());
  planTasks();
}

void Assembly::planTasks() {
  for (const TermBlock& block : blocks_.list) {
    if (!block.dense) continue;
    for (Index j = 0; j < block.length; j += kTileWidth)
      tiles_.push_back({sizeOf(grams_), {j, std::min(j + kTileWidth, block.length)}});
    grams_.push_back({block, zeros(static_cast<std::size_t>(block.length) * block.length)});
  }

  columnTasks_ = {0};
  double work = 0;
  for (Index j = 0; j < size_; ++j) {
    work += lower_.length(j);
    for (Index k = membershipStart_[j]; k < membershipStart_[j + 1]; ++k) {
      work += memberships_[k].rest;
    }
    if (work < 2 * Team::kGrain && j + 1 < size_) continue;
    columnTasks_.push_back(j + 1);
    work = 0;
  }
}

}  // namespace coneprog
