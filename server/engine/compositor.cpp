#include "server/engine/compositor.h"

#include <algorithm>
#include <tuple>

namespace dotlight::engine {
namespace {

using effects::Color;
using Show = config::OnLoss::Show;

constexpr Color kWhite = Color::From8Bit(255, 255, 255);

Color Dim(Color color, effects::Rgb gain) {
  const auto scale = [](std::uint16_t value, double factor) {
    return static_cast<std::uint16_t>(value * factor);
  };
  return {scale(color.red, gain.red), scale(color.green, gain.green), scale(color.blue, gain.blue),
          scale(color.white, std::min({gain.red, gain.green, gain.blue})), color.has_white};
}

/// From 1 down to 0, for a layer that was lost `since` ago.
double Fading(const config::OnLoss& on_loss, Duration since) {
  if (on_loss.show != Show::kFade) return 1;
  return since >= on_loss.fade ? 0 : 1 - Seconds(std::max(since, Duration())) / on_loss.fade;
}

}  // namespace

Compositor::Compositor(SourceTable& sources, effects::Size canvas, const effects::Effect& effect,
                       TimePoint start)
    : sources_(sources), picture_(canvas), scratch_(canvas), effect_(&effect), start_(start) {
  stack_.reserve(kMaxSources * config::kMaxPatches);
  raw_dots_.reserve(stack_.capacity());
}

const effects::Canvas& Compositor::Compose(TimePoint now, TimePoint show_at) {
  Stack(now);
  raw_dots_.clear();
  const effects::Rect whole{0, 0, picture_.size()};
  if (stack_.empty() || stack_.front().layer->rect != whole) {
    effect().render(picture_, Seconds(show_at - start_).count());
  } else if (const Entry& only = stack_.front();
             stack_.size() == 1 && only.live && only.layer->kind == Layer::Kind::kPixels) {
    return only.layer->pixels;
  }
  for (const Entry& entry : stack_) Draw(entry, show_at);
  return picture_;
}

void Compositor::Stack(TimePoint now) {
  stack_.clear();
  for (std::size_t slot = 0; slot < offers_.size(); ++slot) {
    const SourceFrame& frame = sources_.Read(slot);
    // However short its timeout, a frame counts for the first tick that sees it.
    const TimePoint time = frame.id == offers_[slot].id ? now : std::min(now, frame.published_at);
    offers_[slot] = {.id = frame.id};
    for (const Layer& layer : frame.layers) {
      const bool live = time < layer.expires;
      const bool stays = layer.expires != TimePoint() && frame.on_loss.show != Show::kScene;
      if (live || stays) stack_.push_back({&frame, &layer, slot, live});
      offers_[slot].live = offers_[slot].live || live;
    }
  }
  std::ranges::sort(stack_, {}, [](const Entry& entry) {
    return std::tuple(entry.live, entry.frame->priority, entry.frame->live_since,
                      entry.frame->id.source, entry.layer);
  });

  auto kept = stack_.begin();
  for (auto entry = stack_.begin(); entry != stack_.end(); ++entry) {
    const auto hides = [&](const Entry& above) {
      const bool other_chip = above.layer->kind == Layer::Kind::kDots &&
                              entry->layer->kind == Layer::Kind::kDots &&
                              above.layer->chip != entry->layer->chip;
      return !other_chip && above.layer->rect.Contains(entry->layer->rect);
    };
    if (std::any_of(entry + 1, stack_.end(), hides)) continue;
    offers_[entry->slot].shown = true;
    *kept++ = *entry;
  }
  stack_.erase(kept, stack_.end());
}

void Compositor::Draw(const Entry& entry, TimePoint show_at) {
  const Layer& layer = *entry.layer;
  const bool full = !entry.live && entry.frame->on_loss.show == Show::kFull;
  const double fading = entry.live ? 1 : Fading(entry.frame->on_loss, show_at - layer.expires);

  if (layer.kind == Layer::Kind::kDots) {
    raw_dots_.push_back({&layer, static_cast<float>(fading), full});
  } else {
    std::erase_if(raw_dots_,
                  [&](const RawDots& raw) { return raw.layer->rect.Touches(layer.rect); });
  }
  const effects::Canvas* pixels = &layer.pixels;
  if (layer.kind == Layer::Kind::kEffect) {
    scratch_.Reshape(layer.rect.size);
    if (layer.effect != nullptr) layer.effect->render(scratch_, layer.SecondsAt(show_at));
    pixels = layer.effect != nullptr ? &scratch_ : nullptr;
  }

  const auto [width, height] = layer.rect.size;
  const effects::Rgb gain = full ? effects::Rgb{1, 1, 1} : layer.tint * fading;
  for (std::size_t row = 0; row < height; ++row) {
    const auto out = picture_.Row(layer.rect.y + row).subspan(layer.rect.x, width);
    for (std::size_t x = 0; x < width; ++x) {
      out[x] = Dim(full || pixels == nullptr ? kWhite : pixels->pixels()[row * width + x], gain);
    }
  }
}

}  // namespace dotlight::engine
