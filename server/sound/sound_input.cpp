#include "server/sound/sound_input.h"

#include <fmt/core.h>
#include <pthread.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <utility>

#include "base/event.h"
#include "base/periodic_thread.h"
#include "base/text.h"
#include "server/sound/analyzer.h"
#include "server/sound/capture.h"
#include "server/sound/sync_sockets.h"

namespace dotlight::sound {
namespace {

constexpr std::chrono::seconds kRetryInterval{1};
/// A source that has not ended after this time is stuck inside ALSA, and is left behind.
constexpr std::chrono::milliseconds kEndTimeout{300};
/// A flood of packets is read no more often than this.
constexpr std::chrono::milliseconds kMinPacketInterval{2};

void Record(const config::Sound& settings, SoundFeed& feed, const std::stop_token& stop) {
  SteadyClock clock;
  Capture capture(settings.device);
  Analyzer analyzer(capture.rate(), settings.gate_db);
  std::optional<SyncSender> sender;
  if (settings.sync) sender.emplace(settings.listen);
  std::vector<float> block(analyzer.block_size());
  for (TimePoint due = clock.Now(); !stop.stop_requested();) {
    capture.Read(block);
    const Levels levels = analyzer.Analyze(block);
    const TimePoint now = clock.Now();
    const float smoothed_volume = feed.Add(levels, settings.device, now);
    if (sender) sender->Send(levels, smoothed_volume, now);
    // A file or a null device gives its samples at once, so it is held to real time here. A sound
    // card never waits here, because its clock is less than 1% fast.
    due =
        std::max(due, now - 10 * Analyzer::kBlockTime) + Duration(Analyzer::kBlockTime) * 99 / 100;
    if (due > now) clock.SleepUntil(due);
  }
}

void ReceivePackets(const config::Sound& settings, SoundFeed& feed, const std::stop_token& stop) {
  SteadyClock clock;
  SyncReceiver receiver(settings.listen, settings.allow);
  const std::stop_callback wake(stop, [&] { receiver.Wake(); });
  while (!stop.stop_requested()) {
    if (const auto levels = receiver.Receive(clock))
      feed.Add(*levels, FormatAddress(receiver.sender()), clock.Now());
    // The port is open, so an earlier failure to open it is over.
    feed.Fail("");
    clock.SleepFor(kMinPacketInterval);
  }
}

// This thread may outlive the input, so it uses nothing that it does not own.
void RunSource(const std::stop_token& stop, const config::Sound& settings,
               const std::shared_ptr<SoundFeed>& feed, std::promise<void> ended) {
  pthread_setname_np(pthread_self(), "sound");
  Event stopped;
  const std::stop_callback wake(stop, [&] { stopped.Set(); });
  do {
    try {
      (settings.device.empty() ? ReceivePackets : Record)(settings, *feed, stop);
    } catch (const std::exception& failure) {
      feed->Fail(failure.what());
    }
  } while (!stopped.Wait(std::chrono::steady_clock::now() + kRetryInterval));
  ended.set_value();
}

std::string ProblemOfSilence(const config::Sound& settings) {
  if (!settings.device.empty())
    return fmt::format("the sound device {} gives no samples", Quote(settings.device));
  return IsLoopback(settings.listen)
             ? "no sound packets arrive; set 'listen: 0.0.0.0' to take them from other hosts"
             : "no sound packets arrive";
}

}  // namespace

SoundInput::SoundInput(const config::Sound& settings, SoundFeed::Publish publish, Clock& clock)
    : made_up_(settings.made_up), clock_(clock) {
  if (made_up_) publish({.made_up = true});
  feed_ = std::make_shared<SoundFeed>(std::move(publish), ProblemOfSilence(settings), clock.Now());
  if (made_up_) return;

  std::promise<void> ended;
  source_ended_ = ended.get_future();
  source_thread_ = std::jthread(RunSource, settings, feed_, std::move(ended));
  fade_thread_ = StartPeriodicThread(
      clock, [this, logged = std::string()](const std::stop_token& /*stop*/) mutable {
        const std::string problem = Status().problem;
        if (std::exchange(logged, problem) != problem)
          spdlog::log(problem.empty() ? spdlog::level::info : spdlog::level::warn, "{}",
                      problem.empty() ? "the sound is back" : problem);
        return feed_->Update(clock_.Now());
      });
}

SoundInput::~SoundInput() {
  fade_thread_ = {};
  feed_->Close();
  source_thread_.request_stop();
  if (source_ended_.valid() && source_ended_.wait_for(kEndTimeout) != std::future_status::ready)
    source_thread_.detach();
}

SoundStatus SoundInput::Status() const {
  if (!made_up_) return feed_->Status(clock_.Now());
  return {SoundStatus::State::kHearing, "made-up music", "",
          effects::MadeUpSound(Seconds(clock_.Now().time_since_epoch()).count())};
}

}  // namespace dotlight::sound
