// The commands that choose what plays, and that keep presets and playlists.

#include "config/colors.h"
#include "server/cli/arguments.h"
#include "server/cli/report.h"

namespace dotlight::cli {
namespace {

constexpr const char* kSceneGroup = "Scenes";
constexpr double kDefaultEntrySeconds = 30;

/// Sends a request that chooses what plays. That also switches the light on.
void Play(Client& client, v1::SetLightRequest request, Fade fade = {}) {
  request.mutable_on()->set_value(true);
  SetLight(client, request, fade);
}

void AddLayerCommands(CLI::App& app, Client& client) {
  CLI::App& solid = *AddCommand(app, kSceneGroup, "color", "Show one plain colour").alias("colour");
  const auto& color = AddRequired(solid, "colour", "Such as red, 2700K, 255,128,0 or ff8000");
  solid.callback([&, &fade = AddFadeOption(solid)] {
    // The API would take an empty colour for none.
    config::ParseColor(color);
    v1::SetLightRequest request;
    request.set_color(color);
    request.set_plain(true);
    Play(client, request, fade);
  });

  const auto add = [&](const char* kind, const char* help, const char* list_command,
                       std::string* (v1::SetLightRequest::*content)()) {
    CLI::App& command = AddCommand(app, kSceneGroup, kind, help);
    const auto& name =
        AddRequired(command, "name", fmt::format("As 'dotlight {}' lists it", list_command));
    const auto& parameters = AddOption<Words>(
        command, "parameters", "Such as palette=ocean; with none, it is tuned as last time");
    command.get_option("parameters")->type_name("KEY=VALUE");
    const bool& defaults = AddFlag(command, "--defaults", "Forget how it was tuned");
    const auto& speed =
        AddOption<double, std::optional<double>>(command, "--speed", "From 0 to 10; 1 is normal");
    command.callback([&, content, &fade = AddFadeOption(command)] {
      v1::SetLightRequest request;
      *(request.*content)() = name;
      for (const std::string& parameter : parameters) {
        const std::size_t equals = parameter.find('=');
        if (equals == std::string::npos)
          Refuse("a parameter must be KEY=VALUE, but is {}", Quote(parameter));
        (*request.mutable_parameters())[parameter.substr(0, equals)].set_string_value(
            parameter.substr(equals + 1));
      }
      request.set_defaults(defaults || !parameters.empty());
      if (speed) request.mutable_speed()->set_value(*speed);
      Play(client, request, fade);
    });
  };
  add("effect", "Play an effect where no source is live", "effects",
      &v1::SetLightRequest::mutable_effect);
  add("media", "Play a picture or a show from the library", "scenes",
      &v1::SetLightRequest::mutable_media);
}

void AddListCommands(CLI::App& app, Client& client) {
  CLI::App& effects =
      AddCommand(app, kSceneGroup, "effects", "List the effects, or the parameters of one");
  effects.callback(
      [&, &json = AddJsonFlag(effects), &name = AddOption(effects, "name", "An effect")] {
        v1::ListEffectsResponse list = client.Call(v1::ListEffectsRequest());
        if (!name.empty()) {
          auto& all = *list.mutable_effects();
          const auto found = std::ranges::find(all, name, &v1::Effect::name);
          if (found == all.end())
            Refuse("there is no effect {}; 'dotlight effects' lists them", Quote(name));
          all.SwapElements(0, static_cast<int>(found - all.begin()));
          all.DeleteSubrange(1, all.size() - 1);
        }
        PrintReply(json, list, [&](const auto& reply) { PrintEffects(reply, !name.empty()); });
      });

  CLI::App& command = AddCommand(app, kSceneGroup, "scenes",
                                 "List the layers, presets, playlists, schedule and media");
  command.callback([&, &json = AddJsonFlag(command)] {
    const auto scenes = client.Call(v1::GetScenesRequest());
    const auto media = client.Call(v1::ListMediaRequest());
    if (json) {
      // The two replies are joined into one object.
      std::string text = api::ToJson(scenes);
      text.back() = ',';
      Print("{}{}\n", text, api::ToJson(media).substr(1));
    } else {
      PrintScenes(scenes, media);
    }
  });
}

// A preset's name may have a colon, so only the last one counts, and only before a digit.
v1::PlaylistEntry ParseEntry(const std::string& text) {
  const std::size_t colon = text.rfind(':');
  const bool timed = colon != std::string::npos && text[colon + 1] >= '0' && text[colon + 1] <= '9';
  v1::PlaylistEntry entry;
  entry.set_preset(timed ? text.substr(0, colon) : text);
  entry.set_duration_s(timed ? ParseSeconds(text.substr(colon + 1), 's') : kDefaultEntrySeconds);
  return entry;
}

template <typename Request>
Request RequestForName(const std::string& name) {
  Request request;
  request.set_name(name);
  return request;
}

void AddPresetCommands(CLI::App& app, Client& client) {
  CLI::App& play = AddCommand(app, kSceneGroup, "preset", "Play a preset");
  play.callback([&, &name = AddRequired(play, "name"), &fade = AddFadeOption(play)] {
    v1::SetLightRequest request;
    request.set_preset(name);
    Play(client, request, fade);
  });
  CLI::App& save = AddCommand(app, kSceneGroup, "save-preset", "Keep what is playing under a name");
  const auto& saved_name = AddRequired(save, "name");
  const auto& percent = AddOption(save, "--brightness", "A brightness to keep with it, in percent");
  save.callback([&] {
    auto request = RequestForName<v1::SavePresetRequest>(saved_name);
    if (!percent.empty()) request.mutable_brightness()->set_value(ParsePercent(percent));
    client.Call(request);
  });
  CLI::App& rename = AddCommand(app, kSceneGroup, "rename-preset", "Give a preset another name");
  const auto& old_name = AddRequired(rename, "name");
  const auto& new_name = AddRequired(rename, "new-name");
  rename.callback([&] {
    auto request = RequestForName<v1::RenamePresetRequest>(old_name);
    request.set_new_name(new_name);
    client.Call(request);
  });
  CLI::App& forget = AddCommand(app, kSceneGroup, "delete-preset", "Forget a preset");
  forget.callback([&, &name = AddRequired(forget, "name")] {
    client.Call(RequestForName<v1::DeletePresetRequest>(name));
  });
}

void AddPlaylistCommands(CLI::App& app, Client& client) {
  CLI::App& play = AddCommand(app, kSceneGroup, "playlist", "Play a playlist");
  play.callback([&, &name = AddRequired(play, "name")] {
    v1::SetLightRequest request;
    request.set_playlist(name);
    Play(client, request);
  });
  CLI::App& save =
      AddCommand(app, kSceneGroup, "save-playlist", "Keep a list of presets under a name");
  const auto& saved_name = AddRequired(save, "name");
  const auto& entries =
      AddRequired<Words>(save, "entries", "Such as Day:20 Night:5m; 30 seconds by default");
  save.get_option("entries")->type_name("PRESET[:TIME]");
  const bool& once = AddFlag(save, "--once", "Stay on the last entry");
  const bool& shuffle = AddFlag(save, "--shuffle", "Play in a new order each round");
  save.callback([&, &fade = AddFadeOption(save)] {
    v1::SavePlaylistRequest request;
    v1::Playlist& playlist = *request.mutable_playlist();
    playlist.set_name(saved_name);
    playlist.set_once(once);
    playlist.set_shuffle(shuffle);
    for (const std::string& text : entries) {
      v1::PlaylistEntry& entry = *playlist.add_entries() = ParseEntry(text);
      if (fade) entry.mutable_fade_s()->set_value(*fade);
    }
    client.Call(request);
  });
  CLI::App& forget = AddCommand(app, kSceneGroup, "delete-playlist", "Forget a playlist");
  forget.callback([&, &name = AddRequired(forget, "name")] {
    client.Call(RequestForName<v1::DeletePlaylistRequest>(name));
  });
}

}  // namespace

void AddSceneCommands(CLI::App& app, Client& client) {
  for (const auto add : {AddLayerCommands, AddListCommands, AddPresetCommands, AddPlaylistCommands})
    add(app, client);
}

}  // namespace dotlight::cli
