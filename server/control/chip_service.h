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

/// No selector stands for all dots. Throws `std::invalid_argument`.
hal::DotSet Select(const google::protobuf::RepeatedPtrField<v1::DotSelector>& selectors,
                   const hal::Settings& settings);

/// Keeps what the chips and the look of frames are set to, and implements the methods that change
/// it. A refusal throws `ApiError` and changes nothing. Any thread may call.
class ChipService {
 public:
  /// The arguments must outlive it.
  ChipService(const config::Config& config, frame::FrameLoop& loop, Monitor& monitor);

  [[nodiscard]] v1::GetChipResponse GetChip(const v1::GetChipRequest& request) const;
  v1::SetChipResponse SetChip(const v1::SetChipRequest& request);
  v1::SetDotsResponse SetDots(const v1::SetDotsRequest& request);
  v1::SetStandbyResponse SetStandby(const v1::SetStandbyRequest& request);
  v1::SetPowerBudgetResponse SetPowerBudget(const v1::SetPowerBudgetRequest& request);
  v1::SetWhiteBalanceResponse SetWhiteBalance(const v1::SetWhiteBalanceRequest& request);
  v1::PlayAnimationResponse PlayAnimation(const v1::PlayAnimationRequest& request);
  v1::ControlAnimationResponse ControlAnimation(const v1::ControlAnimationRequest& request);

  /// See `Controller::Reconfigure`. What the API has set stays, unless the file has changed it.
  void Reconfigure(const config::Config& before, const config::KeptChips& kept);

  /// Dims frames, and the chips' own animations with them.
  void SetBrightness(double brightness);

  /// Chips are counted in the order of `Config::chips`.
  [[nodiscard]] std::size_t Find(const std::string& name) const;
  /// An empty name stands for all chips.
  [[nodiscard]] std::vector<std::size_t> FindOrAll(const std::string& name) const;
  [[nodiscard]] const config::Chip& chip(std::size_t index) const { return *chips_[index]; }

  [[nodiscard]] config::ChipTarget settings(std::size_t index) const;
  [[nodiscard]] render::OutputAdjustments adjustments() const;

 private:
  /// Has `edit` change a copy of a chip's settings, which is kept only if all is well with it.
  void Edit(std::size_t index, const std::function<void(config::ChipTarget&)>& edit);
  /// What all animations but one chip's would draw at full brightness.
  [[nodiscard]] double AnimationMilliamps(const config::ChipTarget* except) const;
  void Publish(std::size_t index);
  /// Times the animations, and gives the pixels of those that are over back to the canvas.
  void TrackAnimations(const frame::Snapshot& snapshot);

  const config::Config& config_;
  std::vector<const config::Chip*> chips_;
  frame::FrameLoop& loop_;
  const Monitor& monitor_;

  mutable std::mutex mutex_;  ///< Guards what follows, and the engine's mailboxes for it.
  std::vector<config::ChipTarget> targets_;
  render::OutputAdjustments adjustments_;

  struct Play {
    std::uint64_t starts = 0;
    Duration time{};  ///< Since that start, without pauses.
  };
  std::map<std::size_t, Play> plays_;  ///< Of each chip that has an engine.
  TimePoint tracked_at_;
  Monitor::Subscription subscription_;
};

}  // namespace dotlight::control
