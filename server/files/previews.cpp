#include "server/files/previews.h"

#include <algorithm>
#include <charconv>

#include "base/text_file.h"
#include "config/chip_edits.h"
#include "server/common/api_error.h"
#include "server/library/descriptions.h"
#include "server/light/time_zone.h"
#include "server/scenes/layer.h"

namespace dotlight::files {
namespace {

/// The most pixels that all frames of one preview may have together.
constexpr std::uint64_t kMaxPreviewPixels = 262'144;
/// A preview that has taken this long is returned with the frames that are drawn so far.
constexpr std::chrono::milliseconds kPreviewTime{500};

/// Returns the line that a script's error names, or 0. Such an error begins with "FILE:LINE".
std::uint32_t LineOf(std::string_view error, std::string_view file) {
  error.remove_prefix(std::min(file.size() + 1, error.size()));
  std::uint32_t line = 0;
  std::from_chars(error.begin(), error.end(), line);
  return line;
}

void CheckPreview(const v1::PreviewEffectRequest& request) {
  const std::uint64_t area = std::uint64_t{request.width()} * request.height();
  if (area == 0 || area > kMaxPreviewPixels / std::max(request.frames(), 1U))
    Refuse("width, height and frames must multiply to from 1 to {}", kMaxPreviewPixels);
  config::CheckRange("start_s", request.start_s(), 0, 86'400);
  config::CheckRange("step_s", request.step_s(), 0, 86'400);
}

/// Adds the frames that a request asks for to a response.
void DrawFrames(effects::Visual& visual, const v1::PreviewEffectRequest& request, auto& response) {
  const std::time_t now = std::chrono::system_clock::to_time_t(std::chrono::system_clock::now());
  const auto local_time =
      static_cast<double>(now + light::LookUp(light::HostTimeZone(), now).offset);
  const TimePoint deadline = std::chrono::steady_clock::now() + kPreviewTime;
  effects::Canvas canvas({request.width(), request.height()});
  for (std::uint32_t frame = 0;
       frame == 0 || (frame < request.frames() && std::chrono::steady_clock::now() < deadline);
       ++frame) {
    visual.Draw(canvas, effects::Moment::At(request.start_s() + frame * request.step_s(),
                                            local_time, {.made_up = true}));
    response.add_frames(canvas.To8Bit());
  }
}

std::shared_ptr<effects::Visual> VisualOf(const v1::PreviewEffectRequest& request,
                                          const scenes::SceneContext& context,
                                          const std::stop_token& stop) {
  v1::Layer layer;
  request.media() ? layer.set_media(request.name()) : layer.set_effect(request.name());
  *layer.mutable_parameters() = request.parameters();
  const effects::Size size{request.width(), request.height()};
  for (scenes::BuiltLayer built;; context.loader->WaitFor(built.load, stop)) {
    const scenes::Recipe recipe =
        PlanContent(layer, {"", {0, 0, size}, {size}}, context, scenes::Purpose::kPreview, built);
    if (recipe.make) return recipe.make(stop);
  }
}

/// Binds the arguments that still suit a script, whose parameters may just have been edited.
std::vector<effects::Value> BindWhatSuits(const effects::Script& script,
                                          config::Arguments arguments,
                                          const config::Palettes& palettes) {
  std::erase_if(arguments, [&](const auto& argument) {
    try {
      config::BindArguments(script.parameters(), {argument}, palettes);
      return false;
    } catch (const std::invalid_argument&) {
      return true;
    }
  });
  return config::BindArguments(script.parameters(), arguments, palettes);
}

}  // namespace

v1::PreviewEffectResponse Preview(const scenes::SceneContext& context, const std::stop_token& stop,
                                  const v1::PreviewEffectRequest& request) {
  CheckPreview(request);
  const auto visual = VisualOf(request, context, stop);
  v1::PreviewEffectResponse response;
  try {
    DrawFrames(*visual, request, response);
  } catch (const std::invalid_argument& failure) {
    Refuse(ErrorCode::kFailedPrecondition, "{}", Escape(failure.what(), 400));
  }
  return response;
}

std::pair<v1::SaveScriptResponse, bool> TryScript(const scenes::SceneContext& context,
                                                  const std::stop_token& stop,
                                                  const std::string& file,
                                                  const v1::SaveScriptRequest& request) {
  const effects::Size canvas = context.config->canvas;
  v1::PreviewEffectRequest wanted = request.preview();
  if (!request.has_preview()) {
    wanted.set_width(static_cast<std::uint32_t>(canvas.width));
    wanted.set_height(static_cast<std::uint32_t>(canvas.height));
  }
  config::Arguments arguments;
  CheckPreview(wanted);
  if (wanted.parameters().size() > 4 * effects::Script::kMaxParameters)
    Refuse("a preview has at most {} values", 4 * effects::Script::kMaxParameters);
  arguments = library::ToArguments(wanted.parameters());

  v1::SaveScriptResponse response;
  v1::ScriptPreview& preview = *response.mutable_preview();
  const auto print = [&](std::string_view line) { preview.add_printed(Escape(line, 400)); };
  bool loads = false;
  try {
    const loading::Loaded loaded = ReadScript(context.loader->workers(), file,
                                              NormalizeText(request.source()), canvas, stop, print);
    loads = true;
    // The script now runs again from its first line.
    preview.clear_printed();
    library::DescribeParameters(*loaded.script, preview);
    const auto values = BindWhatSuits(*loaded.script, arguments, context.palettes);
    DrawFrames(*RunScript(context.loader->workers(), *loaded.script, values, stop, print), wanted,
               preview);
  } catch (const std::invalid_argument& refusal) {
    response.set_error(Escape(refusal.what(), 400));
    response.set_line(LineOf(refusal.what(), file));
  }
  if (!request.has_preview()) response.clear_preview();
  return {response, loads};
}

}  // namespace dotlight::files
