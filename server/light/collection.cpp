#include "server/light/collection.h"

#include <google/protobuf/util/message_differencer.h>

#include "server/common/names.h"
#include "server/light/checks.h"
#include "server/light/playing.h"
#include "server/light/schedule_record.h"

namespace dotlight::light {
namespace {

/// Refuses a request whose `previous` is not what is saved. `present` is null if nothing is.
template <typename T>
void CheckPrevious(const auto& request, const char* what, const T* present) {
  if (request.has_previous() &&
      !google::protobuf::util::MessageDifferencer::Equals(
          request.previous(), present != nullptr ? *present : T::default_instance()))
    RefuseOutdatedEdit(what);
}

/// Adds `item` to the list, or replaces the item that has the same name.
template <typename T>
void Put(Named<T>& list, const char* what, const T& item) {
  CheckName(item.name());
  const auto found = std::ranges::find(list, item.name(), &T::name);
  if (found == list.end()) CheckCount(what, list.size() + 1);
  (found == list.end() ? *list.Add() : *found) = item;
}

template <typename T>
void Remove(Named<T>& list, const char* kind, const std::string& name) {
  list.erase(list.begin() + static_cast<int>(FindIndex(list, kind, name, &T::name)));
}

/// Changes a preset's name wherever the state has it. The new name is empty for a deleted preset.
void Rename(State& state, const std::string& name, const std::string& new_name) {
  const auto rename_in = [&](auto& message) {
    if (message.preset() == name) message.set_preset(new_name);
  };
  for (v1::Preset& preset : *state.saved.mutable_presets()) {
    if (preset.name() == name) preset.set_name(new_name);
  }
  if (state.playing.preset == name) state.playing.preset = new_name;
  rename_in(state.saved);
  if (state.saved.has_cue()) rename_in(*state.saved.mutable_cue());
  if (state.saved.schedule_record().has_chosen_scene())
    rename_in(*state.saved.mutable_schedule_record()->mutable_chosen_scene());
  std::ranges::for_each(*state.saved.mutable_schedule(), rename_in);
  for (v1::Playlist& playlist : *state.saved.mutable_playlists())
    std::ranges::for_each(*playlist.mutable_entries(), rename_in);
}

}  // namespace

void Edit(const Step& step, const v1::SetScheduleRequest& request) {
  v1::Schedule present;
  *present.mutable_entries() = step.saved().schedule();
  CheckPrevious(request, "the schedule", &present);
  CheckCount("entries", request.entries_size());
  for (const v1::ScheduleEntry& entry : request.entries()) Check(entry, step.saved());
  if (LacksLocation(request.entries(), step.config()))
    Refuse(ErrorCode::kFailedPrecondition, "{}", kNoLocation);
  *step.saved().mutable_schedule() = request.entries();
  RestartSchedule(step);
}

void Edit(const Step& step, const v1::SavePaletteRequest& request) {
  v1::Palette palette = request.palette();
  CheckPrevious(request, "the palette", FindOrNull(step.saved().palettes(), palette.name()));
  Check(palette);
  // Clients expect six digits in the list. A colour that already has them stays as it was written.
  for (std::string& color : *palette.mutable_colors()) {
    const std::string hex = config::FormatColor(config::ParseColor(color));
    if (!Lowercase(color).ends_with(hex.substr(1))) color = hex;
  }
  Put(*step.saved().mutable_palettes(), "palettes", palette);
}

void Edit(const Step& step, const v1::DeletePaletteRequest& request) {
  Remove(*step.saved().mutable_palettes(), "palette", request.name());
  CheckPaletteUnused(request.name(), step.state, *step.context.library);
}

void Edit(const Step& step, const v1::SavePresetRequest& request) {
  v1::Preset preset;
  preset.set_name(request.name());
  *preset.mutable_scene() = request.has_scene() ? request.scene() : step.state.playing.scene;
  if (request.has_brightness()) *preset.mutable_brightness() = request.brightness();
  Check(preset);
  Put(*step.saved().mutable_presets(), "presets", preset);
}

void Edit(const Step& step, const v1::RenamePresetRequest& request) {
  const std::string& new_name = request.new_name();
  FindMessage(step.saved().presets(), "preset", request.name());
  CheckName(new_name);
  if (new_name != request.name() && FindOrNull(step.saved().presets(), new_name) != nullptr)
    Refuse(ErrorCode::kFailedPrecondition, "there already is a preset {}", Quote(new_name));
  Rename(step.state, request.name(), new_name);
}

void Edit(const Step& step, const v1::DeletePresetRequest& request) {
  Remove(*step.saved().mutable_presets(), "preset", request.name());
  CheckPresetUnused(request.name(), step.saved());
  Rename(step.state, request.name(), "");
}

void Edit(const Step& step, const v1::SavePlaylistRequest& request) {
  const v1::Playlist& playlist = request.playlist();
  CheckPrevious(request, "the playlist", FindOrNull(step.saved().playlists(), playlist.name()));
  Check(playlist, step.saved());
  Put(*step.saved().mutable_playlists(), "playlists", playlist);
  if (step.saved().playlist() == playlist.name()) RestartPlaylist(step);
}

void Edit(const Step& step, const v1::DeletePlaylistRequest& request) {
  v1::SceneState& saved = step.saved();
  Remove(*saved.mutable_playlists(), "playlist", request.name());
  CheckPlaylistUnused(request.name(), saved);
  if (saved.playlist() == request.name()) EndPlaylist(step);
  if (saved.cue().playlist() == request.name()) saved.clear_cue();
}

}  // namespace dotlight::light
