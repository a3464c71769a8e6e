#pragma once

#include <memory>
#include <mutex>
#include <string>

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/board.h"
#include "server/control/board_control.h"
#include "server/control/frame_stream.h"
#include "server/control/monitor.h"
#include "server/control/register_reader.h"
#include "server/control/scenes/director.h"
#include "server/control/status_watch.h"
#include "server/control/test_control.h"
#include "server/control/turnstile.h"
#include "server/engine/engine.h"
#include "server/inputs/status.h"

namespace dotlight::control {

/// The one implementation of `ControllerService`, whose methods are documented in proto/. A refusal
/// throws `ApiError`. Any thread may call: a unary method with a pass from `Admit`, and the rest
/// without.
class Controller {
 public:
  /// All of these must outlive the controller.
  struct Parts {
    const config::Config& config;
    hal::Clock& clock;
    const StateFolder& state;
    engine::Engine& engine;
    Monitor& monitor;
    std::function<std::vector<inputs::InputStatus>()> input_status;
    std::function<v1::ReloadConfigResponse()> reload;
    hal::sim::Board* simulator;  ///< Null on real hardware.
  };

  static constexpr long kMaxWatchers = 64;

  explicit Controller(Parts parts);

  Turnstile& turnstile() { return turnstile_; }

  /// Keeps the configuration as it is for the length of a call, unless that is to replace it.
  [[nodiscard]] Turnstile::Pass Admit(const google::protobuf::Message& /*request*/) {
    return turnstile_.Enter();
  }
  [[nodiscard]] static Turnstile::Pass Admit(const v1::ReloadConfigRequest& /*request*/) {
    return {};
  }

  /// Takes up the configuration that has replaced `before`, while the turnstile is closed and the
  /// engine and the monitor are stopped.
  void Reconfigure(const config::Config& before, const config::KeptChips& kept);
  /// Has `edit` change what the status says of parts that the controller does not know.
  void Note(const std::function<void(v1::GetStatusResponse&)>& edit);

  /// These have the methods about chips and scenes.
  BoardControl& board() { return board_; }
  TestControl& tests() { return tests_; }
  RegisterReader& registers() { return registers_; }
  Director& director() { return director_; }

  [[nodiscard]] v1::GetStatusResponse GetStatus(const v1::GetStatusRequest& request) const;
  [[nodiscard]] v1::GetPreviewResponse GetPreview(const v1::GetPreviewRequest& request) const;
  [[nodiscard]] v1::GetLayoutResponse GetLayout(const v1::GetLayoutRequest& request) const;
  [[nodiscard]] v1::GetPatchResponse GetPatch(const v1::GetPatchRequest& request) const;
  [[nodiscard]] v1::GetSimulationResponse GetSimulation(
      const v1::GetSimulationRequest& request) const;
  v1::SimulateFaultResponse SimulateFault(const v1::SimulateFaultRequest& request);
  [[nodiscard]] v1::ReloadConfigResponse ReloadConfig(
      const v1::ReloadConfigRequest& /*request*/) const {
    return parts_.reload();
  }

  /// Throws `ApiError` for anything wrong in a request but its pixels and its time.
  void CheckStream(const v1::StreamFramesRequest& request);

  /// `name` is how the status will list the source.
  std::unique_ptr<FrameStream> OpenStream(std::string name, FrameStream::ReplyHandler on_reply);

  /// It must not outlive the controller.
  std::unique_ptr<StatusWatch> Watch(const v1::WatchStatusRequest& request, bool read_only);

 private:
  void DescribeBoard(const engine::OutputHealth& health, std::span<const engine::ChipPower> power,
                     v1::GetStatusResponse& status) const;
  [[nodiscard]] hal::sim::Board& Simulator() const;

  Parts parts_;
  Turnstile turnstile_;
  std::uint64_t config_revision_ = 0;
  mutable std::mutex notes_mutex_;
  v1::GetStatusResponse notes_;

  BoardControl board_;
  TestControl tests_;
  RegisterReader registers_;
  Director director_;

  /// Each watcher has a share in this, so that they make one status between them.
  struct Watched {
    std::mutex mutex;
    StatusWatch::Status status;
    TimePoint made_at;
  };
  std::shared_ptr<Watched> watched_ = std::make_shared<Watched>();
};

}  // namespace dotlight::control
