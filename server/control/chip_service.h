#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "config/config.h"
#include "dotlight/v1/chips.pb.h"
#include "server/control/status/monitor.h"
#include "server/frame/frame_loop.h"

namespace dotlight::control {

/// Returns the dots that `selectors` select, or all dots if the list is empty. Throws
/// `std::invalid_argument` for a wrong selector.
hal::DotSet Select(const google::protobuf::RepeatedPtrField<v1::DotSelector>& selectors,
                   const hal::Settings& settings);

/// Holds the chips' targets and the output adjustments, and implements the API's methods that
/// change them. A refusal throws `ApiError` and changes nothing. Any thread may call the methods.
class ChipService {
 public:
  /// The arguments must outlive the service.
  ChipService(const config::Config& config, frame::FrameLoop& loop, Monitor& monitor);

  [[nodiscard]] v1::GetChipResponse GetChip(const v1::GetChipRequest& request) const;
  v1::SetChipResponse SetChip(const v1::SetChipRequest& request);
  v1::SetDotsResponse SetDots(const v1::SetDotsRequest& request);
  v1::SetStandbyResponse SetStandby(const v1::SetStandbyRequest& request);
  v1::SetPowerBudgetResponse SetPowerBudget(const v1::SetPowerBudgetRequest& request);
  v1::SetWhiteBalanceResponse SetWhiteBalance(const v1::SetWhiteBalanceRequest& request);
  v1::PlayAnimationResponse PlayAnimation(const v1::PlayAnimationRequest& request);
  v1::ControlAnimationResponse ControlAnimation(const v1::ControlAnimationRequest& request);

  /// Applies a new configuration; see `Controller::Reconfigure`. A value that the API has set is
  /// kept, unless the file has changed that value.
  void Reconfigure(const config::Config& before, const config::KeptChips& kept);

  /// Sets the brightness of the frames, and also of the chips' own animations.
  void SetBrightness(double brightness);

  /// Returns the index of a chip in `Config::chips`. Throws `ApiError` for an unknown name.
  [[nodiscard]] std::size_t Find(const std::string& name) const;
  /// Returns the index of the named chip, or the indices of all chips if `name` is empty.
  [[nodiscard]] std::vector<std::size_t> FindOrAll(const std::string& name) const;
  [[nodiscard]] const config::Chip& chip(std::size_t index) const { return *chips_[index]; }

  [[nodiscard]] config::ChipTarget target(std::size_t index) const;
  [[nodiscard]] render::OutputAdjustments adjustments() const;

 private:
  /// Calls `edit` on a copy of a chip's target. The copy is kept only if `edit` does not throw and
  /// the animations still fit the power budgets.
  void Edit(std::size_t index, const std::function<void(config::ChipTarget&)>& edit);
  /// Returns the current that the chips' animations would draw at full brightness. The chip
  /// `except` is left out, unless that is null.
  [[nodiscard]] double AnimationMilliamps(const config::ChipTarget* except) const;
  /// Hands a chip's target to the frame loop, as a new revision.
  void Publish(std::size_t index);
  /// Measures how long each animation has played, and returns the pixels of finished animations to
  /// the canvas.
  void TrackAnimations(const frame::Snapshot& snapshot);

  const config::Config& config_;
  std::vector<const config::Chip*> chips_;
  frame::FrameLoop& loop_;
  const Monitor& monitor_;

  /// This mutex guards the members below, and the frame loop's mailboxes that receive them.
  mutable std::mutex mutex_;
  std::vector<config::ChipTarget> targets_;
  render::OutputAdjustments adjustments_;

  struct AnimationTimer {
    std::uint64_t starts = 0;
    Duration time{};  ///< The time played since the last start, without pauses.
  };
  /// A timer for each chip that has an animation engine, by the chip's index.
  std::map<std::size_t, AnimationTimer> timers_;
  TimePoint tracked_at_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
