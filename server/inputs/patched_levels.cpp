#include "server/inputs/patched_levels.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "server/inputs/decode.h"

namespace dotlight::inputs {

PatchedLevels::PatchedLevels(const config::Config& config, const config::Input& input,
                             std::unique_ptr<engine::Source> source)
    : input_(input),
      chips_(config.chips()),
      gamma_(config.color.gamma),
      source_(std::move(source)),
      on_loss_(input.on_loss),
      patches_(input.patches.size()),
      layers_(input.patches.size()) {
  if (!source_) throw std::runtime_error("API streams have every source's place; end one first");
  for (std::size_t i = 0; i < patches_.size(); ++i) {
    patches_[i].patch = &input.patches[i];
    patches_[i].runs = input.patches[i].Runs();
    for (const config::Run& run : patches_[i].runs) {
      std::vector<Patched*>& takers = universes_[run.universe].patches;
      if (takers.empty() || takers.back() != &patches_[i]) takers.push_back(&patches_[i]);
    }
  }
}

bool PatchedLevels::Store(unsigned universe, std::size_t first, Bytes levels, TimePoint heard,
                          bool keeps_all) {
  const auto found = universes_.find(universe);
  if (found == universes_.end()) return false;
  Universe& stored = found->second;
  const TimePoint until = heard + input_.timeout;

  bool taken = false;
  for (Patched* patched : stored.patches) {
    const bool reached = std::ranges::any_of(
        std::ranges::equal_range(patched->runs, universe, {}, &config::Run::universe),
        [&](const config::Run& run) {
          return first < run.first + run.count && run.first < first + levels.size();
        });
    const bool lost = heard >= patched->expires;
    if (!reached && (lost || !keeps_all)) continue;
    taken = taken || reached;
    // A new show does not begin with pieces of the last one, unless that is still on display.
    for (const config::Run& each : patched->runs) {
      if (!lost || on_loss_.show == config::OnLoss::Show::kHold) break;
      std::fill_n(&universes_.at(each.universe).levels[each.first], each.count, 0);
    }
    patched->expires = std::max(patched->expires, until);
    changed_ = patched->changed = true;
  }
  std::ranges::copy(levels, std::span(stored.levels).subspan(first, levels.size()).begin());
  stored.expires = std::max(stored.expires, until);
  return taken;
}

void PatchedLevels::SetExpiry(unsigned universe, TimePoint now, TimePoint until) {
  Universe& stored = universes_.at(universe);
  if (now >= stored.expires) return;
  stored.expires = until;
  for (Patched* patched : stored.patches) {
    if (now >= patched->expires) continue;
    patched->expires = until;
    for (const config::Run& run : patched->runs) {
      patched->expires = std::max(patched->expires, expires(run.universe));
    }
    changed_ = true;
  }
}

void PatchedLevels::Clear(unsigned universe) {
  Universe& stored = universes_.at(universe);
  stored.levels = {};
  for (Patched* patched : stored.patches) changed_ = patched->changed = true;
}

void PatchedLevels::Publish(TimePoint now) {
  if (!std::exchange(changed_, false)) return;
  for (std::size_t i = 0; i < patches_.size(); ++i) {
    if (std::exchange(patches_[i].changed, false)) Decode(patches_[i], layers_[i], now);
    layers_[i].expires = patches_[i].expires;
  }
  source_->Publish(layers_, input_.priority, on_loss_);
}

void PatchedLevels::SetOnLoss(config::OnLoss on_loss) {
  changed_ = std::exchange(on_loss_, on_loss) != on_loss || changed_;
}

void PatchedLevels::Decode(const Patched& patched, engine::Layer& layer, TimePoint now) {
  const config::Patch& patch = *patched.patch;
  channels_.clear();
  for (const config::Run& run : patched.runs) {
    const Bytes piece = levels(run.universe).subspan(run.first, run.count);
    channels_.insert(channels_.end(), piece.begin(), piece.end());
  }
  layer.rect = patch.rect;
  layer.view = patch.view;
  switch (patch.kind) {
    case config::Patch::Kind::kPixels:
      DecodePixels(patch, channels_, layer);
      break;
    case config::Patch::Kind::kDots:
      DecodeDots(patch, *chips_[patch.chip], gamma_, channels_, layer);
      break;
    case config::Patch::Kind::kControl:
      DecodeControl(channels_, now, layer);
      break;
  }
}

}  // namespace dotlight::inputs
