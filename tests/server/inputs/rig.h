#pragma once

#include <memory>
#include <string>
#include <vector>

#include "hal/sim/manual_clock.h"
#include "server/frame/source_table.h"
#include "server/inputs/artnet/node.h"
#include "server/inputs/ddp/receiver.h"
#include "server/inputs/sacn/receiver.h"
#include "server/inputs/wled/receiver.h"
#include "server/render/compositor.h"
#include "tests/server/inputs/packets.h"
#include "tests/support/configs.h"
#include "tests/support/visuals.h"

namespace dotlight::test {

/// The red level of the scene, which shows wherever no source is live.
inline constexpr int kScene = 77;

/// One input and a compositor, in simulated time.
class InputRig {
 public:
  struct Sent {
    Payload bytes;
    Ipv4Address to;
    std::uint16_t port;
  };

  /// Returns a configuration whose canvas is `width` by 1. Its first six pixels belong to a chip.
  /// `inputs` is the YAML of one input, and `more` holds any other top-level keys.
  static config::Config Configure(const std::string& inputs, std::size_t width,
                                  const std::string& more) {
    return MustLoad(OneChip("name: a, part: LP5861, max_current_ma: 5",
                            "canvas: {height: 1, width: " + std::to_string(width) + "}\ninputs: {" +
                                inputs + "}\n" + more));
  }

  explicit InputRig(const std::string& inputs, std::size_t width = 6, const std::string& more = "",
                    const inputs::artnet::RemoteSettings& remote = {})
      : InputRig(Configure(inputs, width, more), remote) {}

  explicit InputRig(config::Config config, const inputs::artnet::RemoteSettings& remote = {})
      : config_(std::move(config)) {
    const inputs::Send send = [this](inputs::Bytes bytes, const Ipv4Address& to, std::uint16_t port,
                                     const inputs::LocalEndpoint& /*local*/) {
      sent.push_back({{bytes.begin(), bytes.end()}, to, port});
    };
    if (config_.artnet) {
      input_ = std::make_unique<inputs::artnet::Node>(
          config_, *config_.artnet, remote, sources, send,
          [this](const auto& asked) { saves.push_back(asked); });
    } else if (config_.sacn) {
      input_ = std::make_unique<inputs::sacn::Receiver>(config_, *config_.sacn, sources);
    } else if (config_.wled) {
      input_ = std::make_unique<inputs::wled::Receiver>(config_, *config_.wled, sources);
    } else if (config_.ddp) {
      input_ = std::make_unique<inputs::ddp::Receiver>(config_, *config_.ddp, sources, send);
    }
    input_->NetworkChanged(clock.Now());
  }

  /// Delivers a datagram from the address 192.0.2.`host`.
  void Send(const Payload& datagram, std::uint8_t host = 1) {
    Send(datagram, IpAddress::FromV4({192, 0, 2, host}));
  }

  void Send(const Payload& datagram, const IpAddress& from, bool broadcast = false) {
    const inputs::LocalEndpoint local{{192, 0, 2, 99}, {255, 255, 255, 0}, {2, 0, 0, 0, 0, 200}};
    input_->Receive({datagram, from, 40'000, local, broadcast}, clock.Now());
    due_ = input_->Update(clock.Now());
  }

  /// Advances the clock. The input is updated only at the times that it has asked for.
  void Wait(Duration time) {
    const TimePoint end = clock.Now() + time;
    compositor_.Compose(sources.Read(clock.Now()), clock.Now(), clock.Now());
    while (due_ <= end) {
      clock.SleepUntil(due_);
      due_ = input_->Update(clock.Now());
      compositor_.Compose(sources.Read(clock.Now()), clock.Now(), clock.Now());
    }
    clock.SleepUntil(end);
  }

  /// Goes on from the input of another rig, as after a reload.
  void TakeOverFrom(InputRig& previous) {
    clock.SleepUntil(previous.clock.Now());
    input_->levels().TakeOverFrom(previous.input_->levels(), clock.Now());
  }

  void FinishSaving(bool succeeded) {
    dynamic_cast<inputs::artnet::Node&>(*input_).OnSaveFinished(succeeded);
    due_ = input_->Update(clock.Now());
  }

  effects::Color Color(std::size_t index = 0) {
    return compositor_.Compose(sources.Read(clock.Now()), clock.Now(), clock.Now()).pixels()[index];
  }
  std::vector<int> Pixel(std::size_t index = 0) {
    const effects::Color color = Color(index);
    return {color.red / 257, color.green / 257, color.blue / 257};
  }
  int Red(std::size_t index = 0) { return Pixel(index)[0]; }

  [[nodiscard]] inputs::InputStatus Status() const { return input_->Status(clock.Now()); }
  [[nodiscard]] const inputs::Input& input() const { return *input_; }

 private:
  config::Config config_;

 public:
  hal::sim::ManualClock clock;
  frame::SourceTable sources{clock};
  std::vector<Sent> sent;
  std::vector<inputs::artnet::RemoteSettings> saves;

 private:
  render::Compositor compositor_{config_.canvas, SolidScene(config_.canvas, kScene << 16),
                                 config_.live_fade};
  std::unique_ptr<inputs::Input> input_;
  TimePoint due_ = TimePoint::max();
};

}  // namespace dotlight::test
