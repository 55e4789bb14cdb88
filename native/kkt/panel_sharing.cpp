// How threads share the small panels.
#include <algorithm>

#include "kkt/private_slots.hpp"
#include "kkt/small_panels.hpp"

namespace coneprog {
namespace {

using Cursor = SmallPanels::Cursor;

// A claim takes so little time that its memory must be asked for this far ahead.
constexpr Index kClaimsAhead = 4 * kPrefetchAhead;

/// Fills in a Sharing, and redirects the places that a list of SmallPanels has to its slots.
class Divider {
 public:
  /// Branch b adds to list[b.*cursor] and on. Its own places begin at b.*own. With each of
  /// `pivots`, the next place is added to as well.
  Divider(const SmallPanels& panels, Indices& list, Index Cursor::*cursor, Index Cursor::*own,
          Index places, const Indices& pivots)
      : starts_(panels.branchStart),
        list_(list),
        cursor_(cursor),
        own_(own),
        places_(places),
        pivots_(pivots) {
    for (const Span stage : panels.stages) {
      const Index firstPart = sizeOf(sharing.parts);
      const double added = starts_[stage.end].*cursor - starts_[stage.begin].*cursor;
      divideIntoParts(stage.size(), added, [&](Index parts, double mostSlots) {
        return divide(stage, parts, mostSlots);
      });
      sharing.stages.push_back({firstPart, sizeOf(sharing.parts)});
    }
  }

  Sharing sharing;

 private:
  struct Claim {
    Index part = kNone;
    Index place = 0;
  };

  /// Returns false, with nothing changed, if that takes too many slots.
  bool divide(Span stage, Index parts, double mostSlots) {
    Indices& spills = sharing.spills;
    const Index firstSlot = sizeOf(spills);
    const Index firstClaim = claimers_;
    const std::size_t firstPart = sharing.parts.size();
    for (Index p = 0; p < parts; ++p) {
      const Span branches{stage.begin + stage.size() * p / parts,
                          stage.begin + stage.size() * (p + 1) / parts};
      const Index begin = sizeOf(spills);
      if (parts > 1) claim(branches, starts_[stage.end].*own_, firstClaim);
      sharing.parts.push_back({branches, {begin, sizeOf(spills)}});
      if (sizeOf(spills) - firstSlot <= mostSlots) continue;
      for (Index k = starts_[stage.begin].*cursor_; k < starts_[branches.end].*cursor_; ++k) {
        if (list_[k] >= places_) list_[k] = spills[list_[k] - places_];
      }
      spills.resize(firstSlot);
      sharing.parts.resize(firstPart);
      return false;
    }
    return true;
  }

  void claim(Span branches, Index firstShared, Index firstClaim) {
    InterruptibleScope::check();
    if (claims_.empty()) {
      offset_ = firstShared;
      claims_.resize(places_ - offset_);
      isPivot_.resize(places_ - offset_);
      for (const Index place : pivots_) {
        if (place >= offset_) isPivot_[place - offset_] = true;
      }
    }
    const Index part = claimers_++;
    Index* list = list_.data();
    Claim* claims = claims_.data();
    const Index offset = offset_;
    const Index end = starts_[branches.end].*cursor_;
    for (Index k = starts_[branches.begin].*cursor_; k < end; ++k) {
      prefetch(claims + std::max(list[std::min(k + kClaimsAhead, end - 1)] - offset, 0));
      const Index place = list[k];
      if (place < firstShared) continue;
      Claim& claim = claims[place - offset];
      if (claim.part < firstClaim) {
        claim = {part, place};
      } else if (claim.part != part) {
        claim = {part, places_ + sizeOf(sharing.spills)};
        sharing.spills.push_back(place);
        if (isPivot_[place - offset]) sharing.spills.push_back(place + 1);
      }
      list[k] = claim.place;
    }
  }

  const Array<Cursor>& starts_;
  Indices& list_;
  Index Cursor::*cursor_;
  Index Cursor::*own_;
  Index places_;
  const Indices& pivots_;
  Array<char> isPivot_;
  Array<Claim> claims_;
  Index offset_ = 0;  // The first place in claims_ and isPivot_.
  Index claimers_ = 0;
};

}  // namespace

void SmallPanels::share(Context& context) {
  const bool hasRivals = sizeOf(branchStart) - 1 > sizeOf(stages);
  Team::SideTask ofRows(context.team, hasRivals && Team::isWorthAThread(rows.size()), [&] {
    const InterruptibleScope onAnyThread(context.deadline);
    if (hasRivals) forwardRows = rows;
    rowSharing =
        Divider(*this, forwardRows, &Cursor::row, &Cursor::unknown, sizeOf(nodes), Indices())
            .sharing;
    if (rowSharing.spills.empty()) forwardRows = Indices();
  });
  cellSharing =
      Divider(*this, targets, &Cursor::target, &Cursor::cell, cells(), cellOfNode).sharing;
  ofRows.join();
}

}  // namespace coneprog
