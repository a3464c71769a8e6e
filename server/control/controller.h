#pragma once

#include <memory>
#include <string>

#include "config/config.h"
#include "dotlight/v1/controller.pb.h"
#include "hal/sim/board.h"
#include "server/control/board_control.h"
#include "server/control/frame_stream.h"
#include "server/control/monitor.h"
#include "server/control/scenes/director.h"
#include "server/control/test_control.h"
#include "server/engine/engine.h"
#include "server/inputs/network_inputs.h"

namespace dotlight::control {

/// The one implementation of `ControllerService`, whose methods are documented in proto/. A refusal
/// throws `ApiError`. Any thread may call.
class Controller {
 public:
  /// All of these must outlive the controller.
  struct Parts {
    const config::Config& config;
    hal::Clock& clock;
    const StateFolder& state;
    engine::Engine& engine;
    Monitor& monitor;
    const inputs::NetworkInputs& inputs;
    hal::sim::Board* simulator;  ///< Null on real hardware.
  };

  explicit Controller(const Parts& parts);

  /// These have the methods about chips and scenes.
  BoardControl& board() { return board_; }
  TestControl& tests() { return tests_; }
  Director& director() { return director_; }

  [[nodiscard]] v1::GetStatusResponse GetStatus(const v1::GetStatusRequest& request) const;
  [[nodiscard]] v1::GetLayoutResponse GetLayout(const v1::GetLayoutRequest& request) const;
  [[nodiscard]] v1::GetPatchResponse GetPatch(const v1::GetPatchRequest& request) const;
  [[nodiscard]] v1::GetSimulationResponse GetSimulation(
      const v1::GetSimulationRequest& request) const;
  v1::SimulateFaultResponse SimulateFault(const v1::SimulateFaultRequest& request);

  /// `name` is how the status will list the source.
  std::unique_ptr<FrameStream> OpenStream(std::string name, FrameStream::ReplyHandler on_reply);

  /// The canvas as last latched, dimmed by the brightness, in 8-bit RGB.
  [[nodiscard]] std::string Preview() const;

 private:
  void DescribeBoard(const engine::OutputHealth& health, std::span<const engine::ChipPower> power,
                     v1::GetStatusResponse& status) const;
  [[nodiscard]] hal::sim::Board& Simulator() const;

  Parts parts_;
  BoardControl board_;
  TestControl tests_;
  Director director_;
};

}  // namespace dotlight::control
