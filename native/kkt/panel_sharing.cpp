// How threads share the small panels.
#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "kkt/private_slots.hpp"
#include "kkt/small_panels.hpp"

namespace coneprog {
namespace {

using Cursor = SmallPanels::Cursor;
/// One bit for each part of a stage.
using PartSet = std::uint32_t;
static_assert(kMostParts <= 32);

/// Sums of two bits, of four, of eight, and of all. Without an instruction for it, std::bitset
/// makes a call.
Index countOf(PartSet parts) {
  parts -= (parts >> 1) & 0x55555555U;
  parts = (parts & 0x33333333U) + ((parts >> 2) & 0x33333333U);
  return static_cast<Index>((((parts + (parts >> 4)) & 0x0f0f0f0fU) * 0x01010101U) >> 24);
}

/// The k-th of so many even pieces of `whole`.
Span pieceOf(Span whole, Index k, Index pieces) {
  return {whole.begin + whole.size() * k / pieces, whole.begin + whole.size() * (k + 1) / pieces};
}

/// Fills in a Sharing, and redirects the places that a list of SmallPanels has to its slots.
class Divider {
 public:
  /// Branch b adds to list[b.*cursor] and on. Its own places begin at b.*own. With each of
  /// `pivots`, the next place is added to as well.
  Divider(const SmallPanels& panels, Indices& list, Index Cursor::*cursor, Index Cursor::*own,
          Index places, const Indices& pivots, Team& team)
      : starts_(panels.branchStart), list_(list), cursor_(cursor), places_(places), team_(team) {
    for (const Span stage : panels.stages) {
      const Index firstPart = sizeOf(sharing.parts);
      if (stage.size() == 1) {
        sharing.parts.push_back({stage, {sizeOf(sharing.spills), sizeOf(sharing.spills)}});
      } else {
        firstShared_ = starts_[stage.end].*own;
        if (touchers_.empty()) allocate(pivots);
        divide(stage);
      }
      sharing.stages.push_back({firstPart, sizeOf(sharing.parts)});
    }
  }

  Sharing sharing;

 private:
  /// A place that several parts touch.
  struct Contested {
    Index place;
    PartSet finest;
    PartSet parts;
  };

  void allocate(const Indices& pivots) {
    offset_ = firstShared_;
    touchers_ = Array<std::atomic<PartSet>>(places_ - offset_);
    firstRedirect_.resize(touchers_.size());
    isPivot_.resize(touchers_.size());
    for (const Index place : pivots) {
      if (place >= offset_) isPivot_[place - offset_] = true;
    }
  }

  void divide(Span stage) {
    InterruptibleScope::check();
    const Index finest = std::min(kMostParts, stage.size());
    findContested(stage, finest);
    Index parts = 0;
    const double additions = starts_[stage.end].*cursor_ - starts_[stage.begin].*cursor_;
    divideIntoParts(finest, additions, [&](Index tried, double mostSlots) {
      return join(finest, parts = tried, mostSlots);
    });

    const Index firstPart = sizeOf(sharing.parts);
    for (Index p = 0; p < parts; ++p) {
      const Span joined = pieceOf({0, finest}, p, parts);
      sharing.parts.push_back(
          {{pieceOf(stage, joined.begin, finest).begin, pieceOf(stage, joined.end - 1, finest).end},
           {}});
    }
    assignSlots(&sharing.parts[firstPart], parts);
    team_.run(parts - 1, [&](Index task, int) {
      const PartSet earlier = (PartSet{2} << task) - 1;
      forEachShared(sharing.parts[firstPart + task + 1].branches, [&](Index& place, Index k) {
        const PartSet rivals = touchers_[k].load(std::memory_order_relaxed) & earlier;
        if (rivals != 0) place = redirects_[firstRedirect_[k] + countOf(rivals) - 1];
      });
    });
    for (const Contested& each : contested_)
      touchers_[each.place - offset_].store(0, std::memory_order_relaxed);
  }

  /// Calls visit(item of the list, its place in this object's arrays) for those of later stages.
  template <class Visit>
  void forEachShared(Span branches, const Visit& visit) {
    Index* const end = list_.data() + starts_[branches.end].*cursor_;
    const Index firstShared = firstShared_;
    const Index offset = offset_;
    for (Index* item = list_.data() + starts_[branches.begin].*cursor_; item < end; ++item) {
      if (*item >= firstShared) visit(*item, *item - offset);
    }
  }

  /// Leaves touchers_ empty.
  void findContested(Span stage, Index parts) {
    team_.run(parts, [&](Index p, int) {
      forEachShared(pieceOf(stage, p, parts),
                    [own = PartSet{1} << p, touchers = touchers_.data()](Index, Index k) {
                      if ((touchers[k].load(std::memory_order_relaxed) & own) == 0)
                        touchers[k].fetch_or(own, std::memory_order_relaxed);
                    });
    });
    contested_.clear();
    for (Index place = firstShared_; place < places_; ++place) {
      const PartSet touchers = touchers_[place - offset_].load(std::memory_order_relaxed);
      if ((touchers & (touchers - 1)) != 0) contested_.push_back({place, touchers, 0});
      touchers_[place - offset_].store(0, std::memory_order_relaxed);
    }
  }

  /// Joins the finest parts into so many. Returns false if those need too many slots.
  bool join(Index finest, Index parts, double mostSlots) {
    std::array<PartSet, kMostParts> members{};
    for (Index p = 0; p < parts; ++p) {
      const Span joined = pieceOf({0, finest}, p, parts);
      for (Index k = joined.begin; k < joined.end; ++k) members[p] |= PartSet{1} << k;
    }
    double slots = 0;
    for (Contested& each : contested_) {
      each.parts = parts == finest ? each.finest : 0;
      for (Index p = 0; p < parts && parts < finest; ++p)
        each.parts |= (each.finest & members[p]) != 0 ? PartSet{1} << p : 0;
      slots += countOf(each.parts) - 1;
      if (slots > mostSlots) return false;
    }
    return true;
  }

  /// Gives a slot to each part of a contested place but the first.
  void assignSlots(Sharing::Part* parts, Index count) {
    const auto forEachSlot = [&](const Contested& each, const auto& visit) {
      const Index width = isPivot_[each.place - offset_] ? 2 : 1;
      for (PartSet rest = each.parts & (each.parts - 1); rest != 0; rest &= rest - 1)
        visit(parts[countOf(~rest & (rest - 1))].slots, width);
    };
    for (const Contested& each : contested_)
      forEachSlot(each, [](Span& slots, Index width) { slots.end += width; });
    Index end = sizeOf(sharing.spills);
    for (Index p = 0; p < count; ++p) {
      const Index size = parts[p].slots.size();
      parts[p].slots = {end, end};
      end += size;
    }
    sharing.spills.resize(end);
    redirects_.clear();
    for (const Contested& each : contested_) {
      touchers_[each.place - offset_].store(each.parts, std::memory_order_relaxed);
      firstRedirect_[each.place - offset_] = sizeOf(redirects_);
      forEachSlot(each, [&](Span& slots, Index width) {
        redirects_.push_back(places_ + slots.end);
        for (Index k = 0; k < width; ++k) sharing.spills[slots.end++] = each.place + k;
      });
    }
  }

  const Array<Cursor>& starts_;
  Indices& list_;
  Index Cursor::*cursor_;
  Index places_;
  Team& team_;
  Index firstShared_ = 0;  // The first place after those of the stage at hand.
  Index offset_ = 0;       // The first place in the next three.
  Array<std::atomic<PartSet>> touchers_;
  Indices firstRedirect_;
  Array<char> isPivot_;
  Array<Contested> contested_;
  Indices redirects_;  // The slots of each contested place, by part.
};

}  // namespace

void SmallPanels::share(Team& team) {
  cellSharing =
      Divider(*this, targets, &Cursor::target, &Cursor::cell, cells(), cellOfNode, team).sharing;
  if (sizeOf(branchStart) - 1 > sizeOf(stages)) forwardRows = rows;
  rowSharing =
      Divider(*this, forwardRows, &Cursor::row, &Cursor::unknown, sizeOf(nodes), Indices(), team)
          .sharing;
  if (rowSharing.spills.empty()) forwardRows = Indices();
}

}  // namespace coneprog
