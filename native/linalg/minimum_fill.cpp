// Elimination on a quotient graph, with the approximate degrees of Amestoy, Davis and Duff (1996).
// An element is the clique that a pivot leaves. Variables with the same neighbours are merged, and
// a variable's weight counts those that it stands for.
//
// Updating a variable costs the length of its list, so a hub would cost the square of that. A hub
// therefore lies dormant: it counts in the degrees of others, but is neither updated nor a
// candidate. So does a variable whose stage has not yet come.
#include "linalg/minimum_fill.hpp"

#include <algorithm>
#include <cassert>
#include <cmath>
#include <cstdint>
#include <utility>

#include "support/large_arrays.hpp"
#include "support/memory_budget.hpp"

#include "linalg/bucket_queue.hpp"
#include "linalg/simd.hpp"

namespace coneprog {
namespace {

// A hub's list is longer than this, and than the degree of recent pivots. So ordering a pivot never
// takes much longer than eliminating it.
constexpr Index kLongestList = 100;
// Buckets of the queue for each unit of the root of the fill. More give no better orders.
constexpr double kBucketsPerUnit = 2;
// Once a pivot touches this fraction of all that is left, the order of the rest hardly matters.
constexpr double kDenseFraction = 0.9;
// The variables of a larger graph are not all in the cache, so they are asked for ahead.
constexpr Index kMostCached = 20000;

struct Variable {
  Index start = 0;     // Of its list: first its elements, and then the variables next to it.
  Index elements = 0;  // Elements and variables are numbered separately.
  Index length = 0;
  Index weight = 1;  // 0 once it is eliminated or merged.
  Index degree = 0;  // A bound on the weight of its neighbours.
  Index latestElement = kNone;
  std::uint32_t hash = 0;
  bool dormant = false;
  bool awaitsStage = false;  // It is then dormant, but not yet among the hubs.
};

struct Element {
  Index start;
  Index length;
  Index dormant;  // How many of its members are. They come last.
  Index weight;   // Of its members; 0 once it is absorbed by another element.
  Index outside;  // The part of that weight which is not in the element `comparedWith`.
  Index comparedWith;
};

class MinimumFill {
 public:
  MinimumFill(const Pattern& lower, FillScore score, const Indices& stages)
      : score_(score),
        stages_(stages),
        remaining_(lower.size()),
        variables_(remaining_),
        queue_(remaining_, bucketOf(static_cast<double>(remaining_) * remaining_) + 1),
        nextMerged_(remaining_),
        seen_(2 * static_cast<std::size_t>(remaining_), kNone) {
    const Indices start = sortIntoBuckets(
        lower.size(),
        [&](const auto& put) {
          for (Index j = 0; j < lower.size(); ++j) {
            for (Index k = lower.start[j] + 1; k < lower.start[j + 1]; ++k) {
              const Index i = lower.index[k];
              put(j, [&](Index place) { lists_[place] = i; });
              put(i, [&](Index place) { lists_[place] = j; });
            }
          }
        },
        [&](Index count) { lists_ = zeros<Index>(count); });
    reserveEach(remaining_, elements_, result_.order);
    for (Index i = remaining_ - 1; i >= 0; --i) {
      Variable& v = variables_[i];
      v.start = start[i];
      v.degree = v.length = start[i + 1] - start[i];
      v.awaitsStage = !stages.empty() && stages[i] > 0;
      v.dormant = v.awaitsStage || v.length > kLongestList;
      nextMerged_[i] = i;
      if (v.awaitsStage) continue;
      if (v.dormant) {
        hubs_.push_back(i);
      } else {
        enqueue(i, 0);
      }
    }
  }

  Ordering run() && {
    double longest = kLongestList;
    DeadlinePoll poll;
    while (remaining_ > 0) {
      const double wanted = queue_.empty() ? longest + 1 : variables_[queue_.top()].degree;
      if (hubs_.empty() && queue_.empty()) {
        InterruptibleScope::check();
        beginNextStage();
        longest = reviewHubs(longest);
      } else if (hubs_.empty() || wanted <= longest) {
        eliminate(queue_.top());
        poll.checkAfter(static_cast<std::int64_t>(longest * (1 + elements_.back().length)));
      } else {
        InterruptibleScope::check();
        longest = std::max(wanted, 2 * longest);  // Doubling keeps the reviews few.
        longest = reviewHubs(longest);
      }
    }
    return std::move(result_);
  }

 private:
  static Index bucketOf(double fill) {
    return static_cast<Index>(kBucketsPerUnit * std::sqrt(fill));
  }

  /// A pivot joins all pairs of its neighbours, but those in the same `clique` are joined already.
  void enqueue(Index i, double clique) {
    const Variable& v = variables_[i];
    const double degree = v.degree;
    const double fill = std::max(0.0, degree * degree - clique * clique);
    // A variable that still has edges of the matrix would overtake neighbours that were never
    // scored anew.
    const bool mean = score_ == FillScore::Mean && v.elements == v.length;
    queue_.push(i, bucketOf(mean ? fill / std::sqrt(v.weight) : fill));
  }

  Index* listOf(const Variable& v) { return lists_.data() + v.start; }
  Index* membersOf(const Element& e) { return members_.data() + e.start; }

  /// Appends a variable, and those merged into it, to the order.
  void emit(Index i) {
    Index k = i;
    do {
      result_.order.push_back(k);
      k = nextMerged_[k];
    } while (k != i);
    remaining_ -= std::exchange(variables_[i].weight, 0);
  }

  void eliminate(Index pivot) {
    const Index before = remaining_;
    queue_.remove(pivot);
    emit(pivot);
    const Index e = formElement(variables_[pivot]);
    Element& element = elements_[e];
    if (element.weight >= kDenseFraction * remaining_) {
      for (Index i = 0; i < sizeOf(variables_); ++i) {
        if (variables_[i].weight > 0) emit(i);
      }
      element.weight = 0;
    } else {
      compareElements(e);
      Index* members = membersOf(element);
      const Index active = element.length - element.dormant;
      for (Index k = 0; k < active; ++k) update(members[k], e);
      mergeTwins(members, active);
      for (Index k = 0; k < active; ++k) {
        Variable& v = variables_[members[k]];
        if (v.weight == 0) continue;
        v.degree = std::min(v.degree, remaining_ - element.weight) + element.weight - v.weight;
        enqueue(members[k], element.weight - v.weight);
      }
      const auto isGone = [&](Index i) { return variables_[i].weight == 0; };
      element.length =
          static_cast<Index>(std::remove_if(members, members + element.length, isGone) - members);
      members_.resize(element.start + element.length);
    }
    for (Index k = 1; k <= before - remaining_; ++k) {
      const double column = element.weight + k;
      result_.entries += column;
      result_.flops += column * column;
    }
  }

  /// The union of the pivot's neighbours and elements, which absorbs those elements.
  Index formElement(const Variable& pivot) {
    if (members_.size() > 2 * (lists_.size() + elements_.size())) compactElements();
    const Index e = sizeOf(elements_);
    Element element{sizeOf(members_), 0, 0, 0, 0, kNone};
    dormantMembers_.clear();
    const auto add = [&](Index i) {
      Variable& v = variables_[i];
      if (v.weight == 0 || v.latestElement == e) return;
      v.latestElement = e;
      element.weight += v.weight;
      if (v.dormant) return dormantMembers_.push_back(i);
      members_.push_back(i);
      prefetch(listOf(v));
      queue_.remove(i);
    };
    const Index* list = listOf(pivot);
    for (Index k = 0; k < pivot.elements; ++k) {
      Element& absorbed = elements_[list[k]];
      if (std::exchange(absorbed.weight, 0) == 0) continue;
      for (Index m = 0; m < absorbed.length; ++m) add(members_[absorbed.start + m]);
    }
    for (Index k = pivot.elements; k < pivot.length; ++k) add(list[k]);
    members_.insert(members_.end(), dormantMembers_.begin(), dormantMembers_.end());
    element.length = sizeOf(members_) - element.start;
    element.dormant = sizeOf(dormantMembers_);
    elements_.push_back(element);
    return e;
  }

  /// The elements in use never have more members than the matrix has entries.
  void compactElements() {
    Index end = 0;
    for (Element& element : elements_) {
      if (element.weight == 0) element.length = 0;
      for (Index k = 0; k < element.length; ++k) members_[end + k] = members_[element.start + k];
      element.start = std::exchange(end, end + element.length);
    }
    members_.resize(end);
  }

  /// Sets `outside` for each element that shares an active variable with the new element e.
  void compareElements(Index e) {
    const Element& element = elements_[e];
    for (Index m = 0; m < element.length - element.dormant; ++m) {
      const Variable& v = variables_[membersOf(element)[m]];
      const Index* list = listOf(v);
      for (Index k = v.elements; k < v.length && isLarge_; ++k) prefetch(&variables_[list[k]]);
      for (Index k = 0; k < v.elements; ++k) {
        Element& other = elements_[list[k]];
        if (other.comparedWith != e) {
          other.comparedWith = e;
          other.outside = other.weight;
          for (Index h = other.length - other.dormant; other.weight > 0 && h < other.length; ++h)
            other.outside -= variables_[membersOf(other)[h]].latestElement == e ? 1 : 0;
        }
        other.outside -= v.weight;
      }
    }
  }

  /// Puts element e into the list of its member i, in place of all that e covers. Leaves in
  /// `degree` only what lies outside e. If that is nothing, i is eliminated at no cost in fill.
  void update(Index i, Index e) {
    Variable& v = variables_[i];
    Index* list = listOf(v);
    Index length = 0;
    std::int64_t outside = 0;
    std::uint32_t hash = 0;
    for (Index k = 0; k < v.elements; ++k) {
      Element& other = elements_[list[k]];
      if (other.outside <= 0) {
        other.weight = 0;
        continue;
      }
      outside += other.outside;
      hash += list[length++] = list[k];
    }
    const Index elements = length;
    for (Index k = v.elements; k < v.length; ++k) {
      const Variable& other = variables_[list[k]];
      if (other.weight == 0 || other.latestElement == e) continue;
      outside += other.weight;
      hash += list[length++] = list[k];
    }
    if (length == 0) {
      elements_[e].weight -= v.weight;
      return emit(i);
    }
    assert(length < v.length);  // The pivot, or one of its elements, has made room.
    list[length] = list[elements];
    list[elements] = e;
    v.elements = elements + 1;
    v.length = length + 1;
    v.degree = static_cast<Index>(std::min<std::int64_t>(v.degree, outside));
    v.hash = hash;
  }

  /// Merges those of the given variables that have the same list.
  void mergeTwins(const Index* members, Index count) {
    if (count < 2) return;
    std::uint32_t slots = 4;
    while (slots < 2 * static_cast<std::uint32_t>(count)) slots *= 2;
    table_.assign(slots, kNone);
    for (Index k = 0; k < count; ++k) {
      const Index i = members[k];
      Variable& v = variables_[i];
      if (v.weight == 0) continue;
      constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;  // Knuth's multiplicative hash.
      auto slot = static_cast<std::uint32_t>(v.hash * kGoldenRatio >> 32) & (slots - 1);
      while (table_[slot] != kNone && !areTwins(table_[slot], i)) slot = (slot + 1) & (slots - 1);
      if (table_[slot] == kNone) {
        table_[slot] = i;
      } else {
        variables_[table_[slot]].weight += std::exchange(v.weight, 0);
        std::swap(nextMerged_[table_[slot]], nextMerged_[i]);
      }
    }
  }

  bool areTwins(Index first, Index second) {
    const Variable& a = variables_[first];
    const Variable& b = variables_[second];
    if (a.hash != b.hash || a.length != b.length || a.elements != b.elements) return false;
    const auto seen = [&](const Variable& v, Index k) -> std::int64_t& {
      return seen_[2 * static_cast<std::size_t>(listOf(v)[k]) + (k < v.elements ? 1 : 0)];
    };
    ++comparisons_;
    for (Index k = 0; k < a.length; ++k) seen(a, k) = comparisons_;
    for (Index k = 0; k < b.length; ++k) {
      if (seen(b, k) != comparisons_) return false;
    }
    return true;
  }

  void beginNextStage() {
    ++stage_;
    for (Index i = sizeOf(stages_) - 1; i >= 0; --i) {
      if (stages_[i] != stage_) continue;
      variables_[i].awaitsStage = false;
      hubs_.push_back(i);
    }
  }

  /// Brings the hubs' lists up to date, and activates those no longer than `longest`. That limit is
  /// raised if no pivot would be left, and is returned.
  double reviewHubs(double longest) {
    for (const Index i : hubs_) {
      Variable& v = variables_[i];
      Index* list = listOf(v);
      const auto isGone = [&](Index j) { return variables_[j].weight == 0; };
      std::copy(list + v.elements, list + v.length, list);
      v.length =
          static_cast<Index>(std::remove_if(list, list + v.length - v.elements, isGone) - list);
      v.elements = v.degree = 0;
      for (Index k = 0; k < v.length; ++k) v.degree += variables_[list[k]].weight;
    }
    // Each element came from a neighbour of its own that is now gone, so there is room for it.
    for (Index e = 0; e < sizeOf(elements_); ++e) {
      const Element& element = elements_[e];
      for (Index h = element.length - element.dormant; element.weight > 0 && h < element.length;
           ++h) {
        Variable& v = variables_[membersOf(element)[h]];
        if (v.awaitsStage) continue;
        Index* list = listOf(v);
        list[v.length++] = list[v.elements];
        list[v.elements++] = e;
        v.degree = std::min(v.degree, remaining_ - element.weight) + element.weight - 1;
      }
    }
    if (queue_.empty()) {
      Index shortest = sizeOf(variables_);
      for (const Index i : hubs_) shortest = std::min(shortest, variables_[i].length);
      longest = std::max(longest, 2.0 * shortest);
    }
    const auto activate = [&](Index i) {
      Variable& v = variables_[i];
      v.dormant = v.length > longest;
      if (!v.dormant) enqueue(i, 0);
      return !v.dormant;
    };
    hubs_.erase(std::remove_if(hubs_.begin(), hubs_.end(), activate), hubs_.end());
    for (Element& element : elements_) {
      if (element.weight == 0) continue;
      Index* end = membersOf(element) + element.length;
      Index* kept = end;
      for (Index* member = end; member-- != end - element.dormant;) {
        if (variables_[*member].dormant) std::swap(*member, *--kept);
      }
      element.dormant = static_cast<Index>(end - kept);
    }
    return longest;
  }

  FillScore score_;
  const Indices& stages_;
  Index stage_ = 0;
  Index remaining_;  // The weight of all variables.
  bool isLarge_ = remaining_ > kMostCached;
  Array<Variable> variables_;
  BucketQueue queue_;
  Indices nextMerged_;  // A ring through each variable and those merged into it.
  Array<std::int64_t> seen_;
  std::int64_t comparisons_ = 0;
  Indices lists_;
  Array<Element> elements_;
  Indices members_;
  Indices hubs_;
  Indices dormantMembers_;
  Indices table_;
  Ordering result_;
};

}  // namespace

Ordering orderByMinimumFill(const Pattern& lower, FillScore score, const Indices& stages) {
  // The lists of elements can grow to four times the entries.
  requireIndexable(4.0 * sizeOf(lower.index) + 3.0 * lower.size(), "the ordering");
  return MinimumFill(lower, score, stages).run();
}

}  // namespace coneprog
