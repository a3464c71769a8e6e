#include "server/control/self_test_service.h"

#include <utility>

#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/control/status/describe_chips.h"

namespace dotlight::control {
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

SelfTestService::SelfTestService(ChipService& chip_service, frame::FrameLoop& loop,
                                 Monitor& monitor, const Clock& clock)
    : chip_service_(chip_service),
      loop_(loop),
      clock_(clock),
      subscription_(monitor.Subscribe([this](const frame::Snapshot& snapshot) {
        const std::scoped_lock lock(mutex_);
        if (!lighting_chip_.empty() && snapshot.latched_at >= lighting_until_) Show({});
        if (!test_) return;
        if (auto frame = test_->Advance(snapshot)) Show(std::move(*frame));
      })) {}

v1::LightDotsResponse SelfTestService::LightDots(const v1::LightDotsRequest& request) {
  if (!request.chip().empty()) chip_service_.Wake(ChipService::WakeFor::kTest);
  const std::scoped_lock lock(mutex_);
  const BoardState board = chip_service_.board();
  render::TestFrame frame;
  WithApiErrors([&] {
    config::CheckRange("duration_ms", request.duration_ms(), 0, 600'000);
    if (request.chip().empty() && request.dots().empty() && request.color().empty()) return;
    const std::size_t chip = board.Find(request.chip());
    frame = LightingFrame(request, chip, *board.chips[chip]);
    if (board.targets[chip].settings->standby) {
      throw ApiError(ErrorCode::kFailedPrecondition,
                     Quote(request.chip()) + " is in standby; switch it on first");
    }
  });
  RefuseWhileTesting();
  Show(std::move(frame));
  lighting_chip_ = request.chip();
  lighting_until_ = clock_.Now() + std::chrono::milliseconds(
                                       request.duration_ms() == 0 ? 3000 : request.duration_ms());
  return {};
}

v1::StartSelfTestResponse SelfTestService::StartSelfTest(const v1::StartSelfTestRequest& request) {
  chip_service_.Wake(ChipService::WakeFor::kTest);
  const std::scoped_lock lock(mutex_);
  const BoardState board = chip_service_.board();
  std::vector<SelfTest::Subject> subjects;
  for (const std::size_t chip : board.FindOrAll(request.chip())) {
    subjects.push_back({.chip = chip, .target = board.targets[chip]});
  }
  if (subjects.empty()) throw ApiError(ErrorCode::kFailedPrecondition, "no chips are set up yet");
  RefuseWhileTesting();
  Show({});
  test_.emplace(std::move(subjects), board.adjustments.budget_ma);
  return {};
}

v1::GetSelfTestResponse SelfTestService::GetSelfTest(
    const v1::GetSelfTestRequest& /*request*/) const {
  v1::GetSelfTestResponse response;
  std::unique_lock lock(mutex_);
  if (!test_) return response;
  response.set_running(!test_->finished());
  response.set_progress(test_->progress());
  if (response.running()) return response;

  const std::vector<SelfTest::Subject> subjects = test_->subjects();
  const BoardState board = chip_service_.board();
  lock.unlock();
  for (const SelfTest::Subject& subject : subjects) {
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
  const std::scoped_lock lock(mutex_);
  status.set_self_test_running(test_ && !test_->finished());
  status.set_lighting_chip(lighting_chip_);
}

void SelfTestService::Draw(effects::Canvas& canvas) const {
  using effects::Color;
  static constexpr std::array kChannels{&Color::red, &Color::green, &Color::blue, &Color::white};
  const std::scoped_lock lock(mutex_);
  const BoardState board = chip_service_.board();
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
  if (test_ && !test_->finished())
    throw ApiError(ErrorCode::kFailedPrecondition, "a self-test is already running");
}

}  // namespace dotlight::control
