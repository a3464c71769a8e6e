#include "server/inputs/dmx/patched_levels.h"

#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace dotlight::inputs {
namespace {

bool SameChannels(const config::Patch& a, const config::Patch& b) {
  return std::tie(a.universe, a.channel, a.channels_per_universe, a.local_ranges) ==
         std::tie(b.universe, b.channel, b.channels_per_universe, b.local_ranges);
}

bool SamePixels(const config::Patch& a, const config::Patch& b) {
  return std::tie(a.kind, a.target, a.rect, a.order, a.depth, a.numbers, a.local_ranges) ==
         std::tie(b.kind, b.target, b.rect, b.order, b.depth, b.numbers, b.local_ranges);
}

}  // namespace

PatchedLevels::PatchedLevels(const config::Config& config, const config::Input& input,
                             std::unique_ptr<frame::Source> source)
    : input_(input),
      chips_(config.chips()),
      gamma_(config.color.gamma),
      curve_(MakeCurve(input.exponent)),
      source_(std::move(source)),
      on_loss_(input.on_loss),
      patches_(input.patches.size()),
      regions_(input.patches.size()) {
  if (!source_) throw std::runtime_error("API streams have every source's place; end one first");
  for (std::size_t i = 0; i < patches_.size(); ++i) {
    patches_[i].patch = &input.patches[i];
    patches_[i].runs = input.patches[i].Runs();
    for (const config::ChannelRun& run : patches_[i].runs) {
      std::vector<PatchState*>& patches = universes_[run.universe].patches;
      if (patches.empty() || patches.back() != &patches_[i]) patches.push_back(&patches_[i]);
    }
  }
}

bool PatchedLevels::Store(unsigned universe, std::size_t first, Bytes levels, TimePoint last_seen,
                          bool renew_all) {
  const auto found = universes_.find(universe);
  if (found == universes_.end()) return false;
  UniverseLevels& stored = found->second;
  const TimePoint until = held_ ? kNever : last_seen + input_.timeout;

  bool any_reached = false;
  for (PatchState* patched : stored.patches) {
    const bool reached = std::ranges::any_of(
        std::ranges::equal_range(patched->runs, universe, {}, &config::ChannelRun::universe),
        [&](const config::ChannelRun& run) {
          return first < run.first + run.count && run.first < first + levels.size();
        });
    const bool lost = last_seen >= patched->expires;
    // A short DMX packet shows that the universe's sender is still there, so it renews a live patch
    // that it does not reach. It must not revive a lost patch, for which it has no data.
    if (!reached && (lost || !renew_all)) continue;
    any_reached = any_reached || reached;
    if (lost && override_ == Override::kUntilLost) override_ = Override::kNone;
    // A lost patch is cleared, in all its universes, before it becomes live again. Otherwise the
    // new show would begin with parts of the last one. With `on_loss: hold` the old levels are
    // still on display, so clearing them would cause a flash of black.
    for (const config::ChannelRun& each : patched->runs) {
      if (!lost || on_loss_.action == config::OnLoss::Action::kHold) break;
      std::fill_n(&universes_.at(each.universe).levels[each.first], each.count, 0);
    }
    patched->expires = std::max(patched->expires, until);
    changed_ = patched->changed = true;
  }
  // The new levels are copied last, because the clearing above would erase them.
  std::ranges::copy(levels, std::span(stored.levels).subspan(first, levels.size()).begin());
  stored.expires = std::max(stored.expires, until);
  return any_reached;
}

bool PatchedLevels::WriteAt(std::uint64_t offset, Bytes levels, TimePoint last_seen) {
  bool patched = false;
  while (!levels.empty()) {
    const std::size_t first = offset % config::kUniverseSize;
    const Bytes piece = levels.first(std::min(levels.size(), config::kUniverseSize - first));
    patched = Store(static_cast<unsigned>(offset / config::kUniverseSize), first, piece, last_seen,
                    false) ||
              patched;
    offset += piece.size();
    levels = levels.subspan(piece.size());
  }
  return patched;
}

void PatchedLevels::SetExpiry(unsigned universe, TimePoint now, TimePoint until) {
  UniverseLevels& stored = universes_.at(universe);
  if (now >= stored.expires) return;
  stored.expires = until;
  for (PatchState* patched : stored.patches) {
    if (now >= patched->expires) continue;
    patched->expires = until;
    for (const config::ChannelRun& run : patched->runs) {
      patched->expires = std::max(patched->expires, expires(run.universe));
    }
    changed_ = true;
  }
}

void PatchedLevels::SetExpiryOfAll(TimePoint now, TimePoint until) {
  if (held_) until = kNever;
  for (PatchState& patched : patches_) {
    if (now < patched.expires) patched.expires = until;
  }
  changed_ = true;
}

void PatchedLevels::End() {
  for (PatchState& patched : patches_) patched.expires = {};
  changed_ = true;
}

Override PatchedLevels::Control(const LiveCommand& command, TimePoint now) {
  held_ = command.hold.value_or(held_);
  if (command.hold == true) SetExpiryOfAll(now, kNever);
  if (command.hold == false) End();
  if (command.override && std::exchange(override_, *command.override) != override_) changed_ = true;
  if (command.hold || command.override) Publish(now);
  const bool live =
      std::ranges::any_of(patches_, [&](const PatchState& each) { return now < each.expires; });
  return override_ == Override::kUntilLost && !live ? Override::kNone : override_;
}

void PatchedLevels::Clear(unsigned universe) {
  UniverseLevels& stored = universes_.at(universe);
  stored.levels = {};
  for (PatchState* patched : stored.patches) changed_ = patched->changed = true;
}

void PatchedLevels::Move(std::size_t patch, std::size_t first) {
  PatchState& patched = patches_[patch];
  if (std::exchange(patched.runs.front().first, first) != first && patched.expires != TimePoint())
    changed_ = patched.changed = true;
}

void PatchedLevels::Publish(TimePoint now) {
  if (!std::exchange(changed_, false)) return;
  for (std::size_t i = 0; i < patches_.size(); ++i) {
    if (std::exchange(patches_[i].changed, false)) Decode(patches_[i], regions_[i], now);
    regions_[i].expires = override_ == Override::kNone ? patches_[i].expires : TimePoint();
  }
  source_->Publish(regions_, input_.priority, on_loss_);
}

void PatchedLevels::TakeOverFrom(const PatchedLevels& previous, TimePoint now) {
  held_ = previous.held_;
  override_ = previous.override_;
  for (PatchState& patched : patches_) {
    const auto find = [&](auto same) {
      return std::ranges::find_if(previous.patches_, [&](const PatchState& old) {
        return same(*old.patch, *patched.patch);
      });
    };
    auto old = find(SameChannels);
    if (old == previous.patches_.end()) old = find(SamePixels);
    if (old == previous.patches_.end()) continue;
    // A picture that was lost must not come back just because `on_loss` has changed.
    if (now >= old->expires && previous.on_loss_ != on_loss_) continue;

    previous.JoinChannels(*old, channels_);
    for (const config::ChannelRun& run : patched.runs) {
      UniverseLevels& stored = universes_.at(run.universe);
      std::copy_n(&channels_[run.position], run.count, &stored.levels[run.first]);
      stored.expires = std::max(stored.expires, old->expires);
    }
    patched.expires = old->expires;
    if (patched.expires != TimePoint()) changed_ = patched.changed = true;
  }
  if (changed_) source_->TakePlaceOf(*previous.source_);
  Publish(now);
}

void PatchedLevels::SetOnLoss(config::OnLoss on_loss) {
  changed_ = std::exchange(on_loss_, on_loss) != on_loss || changed_;
}

void PatchedLevels::JoinChannels(const PatchState& patched,
                                 std::vector<std::uint8_t>& channels) const {
  channels.clear();
  for (const config::ChannelRun& run : patched.runs) {
    const Bytes piece = levels(run.universe).subspan(run.first, run.count);
    channels.insert(channels.end(), piece.begin(), piece.end());
  }
}

void PatchedLevels::Decode(const PatchState& patched, render::SourceRegion& region, TimePoint now) {
  const config::Patch& patch = *patched.patch;
  JoinChannels(patched, channels_);
  region.rect = patch.rect;
  region.view = patch.view;
  switch (patch.kind) {
    case config::Patch::Kind::kPixels:
      DecodePixels(patch, curve_, channels_, region);
      break;
    case config::Patch::Kind::kDots:
      DecodeDots(patch, *chips_[patch.chip], gamma_, channels_, region);
      break;
    case config::Patch::Kind::kControl:
      DecodeControl(channels_, now, region);
      break;
  }
}

}  // namespace dotlight::inputs
