#pragma once

#include <cstdint>
#include <memory>
#include <variant>

#include "dotlight/v1/controller.pb.h"
#include "server/light/state.h"
#include "server/scenes/scene_context.h"

namespace dotlight::light {

/// The daemon has started with the saved state.
struct Started {};

/// The clocks have moved on, so the timer, the schedule, a cue or a playlist may be due.
struct TimePassed {
  bool holds_playlist = false;  ///< Whether the playlist must stay on its entry for now.
};

/// The context has a new configuration.
struct Reconfigured {
  std::shared_ptr<const config::Config> before;
};

/// A backup replaces the saved state. It has no sleep timer.
struct Restored {
  v1::SceneState saved;
};

/// Anything that changes the light.
struct Change {
  std::variant<v1::SetLightRequest, v1::SetScheduleRequest, v1::SavePaletteRequest,
               v1::DeletePaletteRequest, v1::SavePresetRequest, v1::RenamePresetRequest,
               v1::DeletePresetRequest, v1::SavePlaylistRequest, v1::DeletePlaylistRequest, Started,
               TimePassed, Reconfigured, Restored>
      what;
  std::uint64_t number = 0;  ///< Changes are numbered from 1, in the order of their arrival.
};

/// Returns the state after a change, or throws a refusal. It reads no clock and no file, so it does
/// not know whether a scene can be drawn.
State Apply(State state, const Change& change, const Clocks& now,
            const scenes::SceneContext& context);

/// Returns the time until `TimePassed` will next change the state, if the clocks run evenly.
Duration NextDue(const State& state, const TimePassed& passed, const Clocks& now,
                 const config::Config& config);

}  // namespace dotlight::light
