#include "server/chips/self_test_service.h"

#include <utility>

#include "config/chip_edits.h"
#include "server/chips/describe_chips.h"
#include "server/common/api_error.h"

namespace dotlight::chips {
namespace {

/// The number of the test frames that `LightDots` shows. No frame of a self-test has this number.
constexpr std::uint64_t kLightingNumber = UINT64_MAX;

render::TestFrame LightingFrame(const v1::LightDotsRequest& request, std::size_t index,
                                const config::Chip& chip) {
  static constexpr auto kColors =
      std::to_array<std::string_view>({"red", "green", "blue", "white"});
  const std::string& color = request.color();
  if (!color.empty() && std::ranges::count(kColors, color) == 0)
    throw NotFound("colour", color, kColors);

  render::TestFrame frame{.number = kLightingNumber, .dots = {}};
  const hal::DotSet selected = Select(request.dots(), *chip.settings);
  // A quarter of full level is easy to see, and does not dazzle when a whole chip is lit.
  const auto level = static_cast<std::uint16_t>(chip.settings->max_level() / 4);
  for (const config::Pixel& pixel : chip.pixels) {
    for (const auto& [dot, channel] : pixel.leds) {
      if (selected[dot] && (color.empty() || Name(channel) == color))
        frame.dots.push_back({index, dot, level});
    }
  }
  return frame;
}

}  // namespace

void SelfTestService::Follow(const frame::Snapshot& snapshot) {
  if (!lighting_chip_.empty() && snapshot.latched_at >= lighting_until_) Show({});
  if (!test_ || test_->finished()) return;
  chip_service_.Wake(ChipService::WakeFor::kTest);
  if (clock_.Now() < waking_until_ && !chip_service_.Settled(snapshot)) return;
  waking_until_ = {};
  if (auto frame = test_->Advance(snapshot)) Show(std::move(*frame));
}

v1::LightDotsResponse SelfTestService::LightDots(const v1::LightDotsRequest& request) {
  config::CheckRange("duration_ms", request.duration_ms(), 0, 600'000);
  render::TestFrame frame;
  if (!request.chip().empty() || !request.dots().empty() || !request.color().empty()) {
    const BoardState& board = chip_service_.board();
    const std::size_t chip = board.Find(request.chip());
    frame = LightingFrame(request, chip, *board.chips[chip]);
    if (board.targets[chip].settings->standby) {
      Refuse(ErrorCode::kFailedPrecondition, "{} is in standby; switch it on first",
             Quote(request.chip()));
    }
    chip_service_.Wake(ChipService::WakeFor::kTest);
  }
  RefuseWhileTesting();
  Show(std::move(frame));
  lighting_chip_ = request.chip();
  lighting_until_ = clock_.Now() + std::chrono::milliseconds(
                                       request.duration_ms() == 0 ? 3000 : request.duration_ms());
  return {};
}

v1::StartSelfTestResponse SelfTestService::StartSelfTest(const v1::StartSelfTestRequest& request) {
  chip_service_.Wake(ChipService::WakeFor::kTest);
  const BoardState& board = chip_service_.board();
  std::vector<SelfTest::Subject> subjects;
  for (const std::size_t chip : board.FindOrAll(request.chip())) {
    subjects.push_back({.chip = chip, .target = board.targets[chip]});
  }
  if (subjects.empty()) Refuse(ErrorCode::kFailedPrecondition, "no chips are set up yet");
  RefuseWhileTesting();
  Show({});
  waking_until_ = clock_.Now() + ChipService::kAwakeTime;
  test_.emplace(std::move(subjects), board.adjustments.budget_ma);
  return {};
}

v1::GetSelfTestResponse SelfTestService::GetSelfTest(
    const v1::GetSelfTestRequest& /*request*/) const {
  v1::GetSelfTestResponse response;
  if (!test_) return response;
  response.set_running(!test_->finished());
  response.set_progress(test_->progress());
  if (response.running()) return response;

  const BoardState& board = chip_service_.board();
  for (const SelfTest::Subject& subject : test_->subjects()) {
    v1::ChipTest& entry = *response.add_chips();
    entry.set_name(board.chips[subject.chip]->name);
    *entry.mutable_dots() =
        DescribeDots(*board.chips[subject.chip], *subject.target.settings, subject.results);
  }
  return response;
}

void SelfTestService::Cancel() {
  test_.reset();
  Show({});
}

void SelfTestService::Describe(v1::GetStatusResponse& status) const {
  status.set_self_test_running(running());
  status.set_lighting_chip(lighting_chip_);
}

void SelfTestService::Draw(effects::Canvas& canvas) const {
  using effects::Color;
  static constexpr std::array kChannels{&Color::red, &Color::green, &Color::blue, &Color::white};
  const BoardState& board = chip_service_.board();
  for (const render::TestFrame::Dot& lit : frame_.dots) {
    const config::Pixel* pixel = board.chips[lit.chip]->PixelOf(lit.dot);
    if (pixel == nullptr) continue;
    const auto channel = kChannels[static_cast<std::size_t>(pixel->ChannelOf(lit.dot))];
    canvas.Row(pixel->y)[pixel->x].*channel = 0xC000;
  }
}

void SelfTestService::Show(render::TestFrame frame) {
  lighting_chip_.clear();
  frame_ = std::move(frame);
  loop_.SetTestFrame(frame_);
}

void SelfTestService::RefuseWhileTesting() const {
  if (running()) Refuse(ErrorCode::kFailedPrecondition, "a self-test is already running");
}

}  // namespace dotlight::chips
