#pragma once

#include "dotlight/v1/scenes.pb.h"
#include "server/light/step.h"

/// Edits what users keep: the schedule, palettes, presets and playlists.
namespace dotlight::light {

void Edit(const Step& step, const v1::SetScheduleRequest& request);
void Edit(const Step& step, const v1::SavePaletteRequest& request);
void Edit(const Step& step, const v1::DeletePaletteRequest& request);
void Edit(const Step& step, const v1::SavePresetRequest& request);
void Edit(const Step& step, const v1::RenamePresetRequest& request);
void Edit(const Step& step, const v1::DeletePresetRequest& request);
void Edit(const Step& step, const v1::SavePlaylistRequest& request);
void Edit(const Step& step, const v1::DeletePlaylistRequest& request);

}  // namespace dotlight::light
