// How threads share the small panels.
#include <algorithm>

#include "kkt/small_panels.hpp"

namespace coneprog {
namespace {

using Cursor = SmallPanels::Cursor;

// The slots of a stage, which one thread adds up, may be this share of all that its parts add.
constexpr double kMostSlotShare = 0.06;
// Enough to keep sixteen threads busy.
constexpr Index kMostParts = 32;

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
      Index parts = std::min(kMostParts, stage.size());
      while (!divide(stage, parts, parts > 2 ? kMostSlotShare * added : kInfinity))
        parts = std::max(2, parts / 4);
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
    for (Index k = starts_[branches.begin].*cursor_; k < starts_[branches.end].*cursor_; ++k) {
      const Index place = list_[k];
      if (place < firstShared) continue;
      Claim& claim = claims_[place - offset_];
      if (claim.part < firstClaim) {
        claim = {part, place};
      } else if (claim.part != part) {
        claim = {part, places_ + sizeOf(sharing.spills)};
        sharing.spills.push_back(place);
        if (isPivot_[place - offset_]) sharing.spills.push_back(place + 1);
      }
      list_[k] = claim.place;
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

void SmallPanels::share() {
  cellSharing =
      Divider(*this, targets, &Cursor::target, &Cursor::cell, cells(), cellOfNode).sharing;
  if (sizeOf(branchStart) - 1 > sizeOf(stages)) forwardRows = rows;
  rowSharing =
      Divider(*this, forwardRows, &Cursor::row, &Cursor::unknown, sizeOf(nodes), Indices()).sharing;
  if (rowSharing.spills.empty()) forwardRows = Indices();
}

}  // namespace coneprog
