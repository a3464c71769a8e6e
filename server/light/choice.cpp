#include "server/light/choice.h"

#include <google/protobuf/util/message_differencer.h>

#include <algorithm>

#include "server/light/checks.h"
#include "server/light/playing.h"
#include "server/light/remembered.h"

namespace dotlight::light {
namespace {

/// Has the top layer draw `content`, and returns that layer. It keeps its zone, opacity and blend
/// mode. If there is no top layer, one is put below the live sources.
v1::Layer& DrawOnTop(v1::Scene& scene, v1::Layer content) {
  auto& layers = *scene.mutable_layers();
  if (TopLayer(scene) < 0) PushFront(layers, content, layers.size() + 1);
  v1::Layer& top = layers[TopLayer(scene)];
  if (SameContent(top, content)) return top;
  content.set_zone(top.zone());
  content.set_blend(top.blend());
  if (top.has_opacity()) *content.mutable_opacity() = top.opacity();
  return top = std::move(content);
}

bool HasColor(const v1::Layer& layer, const library::Contents& library) {
  return std::ranges::any_of(library.ParametersOf(layer.effect()), [](const auto& parameter) {
    return parameter.name == kColorParameter && parameter.type == effects::Parameter::Type::kColor;
  });
}

void Recolor(v1::Scene& scene, const v1::SetLightRequest& request,
             const library::Contents& library) {
  const int top = TopLayer(scene);
  v1::Layer* layer =
      top >= 0 && HasColor(scene.layers(top), library) ? scene.mutable_layers(top) : nullptr;
  if (request.play_case() == v1::SetLightRequest::PLAY_NOT_SET &&
      (layer == nullptr || (request.plain() && !IsLayered(scene)))) {
    v1::Layer plain;
    plain.set_effect(kPlainColorEffect);
    layer = &DrawOnTop(scene, plain);
  }
  if (layer != nullptr)
    (*layer->mutable_parameters())[kColorParameter].set_string_value(request.color());
}

bool SetsParameters(const v1::SetLightRequest& request) {
  return request.defaults() || !request.parameters().empty() || request.has_speed();
}

void SetParameters(v1::Scene& scene, const v1::SetLightRequest& request) {
  if (TopLayer(scene) < 0) Refuse("the scene has no layer that takes parameters or a speed");
  v1::Layer& top = *scene.mutable_layers(TopLayer(scene));
  if (request.defaults()) {
    top.clear_parameters();
    top.clear_speed();
  }
  for (const auto& [name, value] : request.parameters()) {
    (*top.mutable_parameters())[name] = value;
    if (value.has_null_value()) top.mutable_parameters()->erase(name);
  }
  if (request.has_speed()) *top.mutable_speed() = request.speed();
}

v1::Scene SceneOf(const v1::SetLightRequest& request, const State& state,
                  const scenes::SceneContext& context) {
  v1::Scene scene = request.has_scene() ? request.scene() : state.playing.scene;
  if (request.has_effect() || request.has_media()) {
    if (!request.top_layer()) scene.Clear();
    DrawOnTop(scene, AsLastTime(ContentOf(request), Remembered(state, context).tunings()));
  }
  if (SetsParameters(request)) SetParameters(scene, request);
  if (!request.color().empty()) Recolor(scene, request, *context.library);
  return scene;
}

}  // namespace

int TopLayer(const v1::Scene& scene) {
  int top = scene.layers_size() - 1;
  while (top >= 0 && scene.layers(top).has_live()) --top;
  return top;
}

v1::Layer ContentOf(const v1::SetLightRequest& request) {
  v1::Layer content;
  request.has_media() ? content.set_media(request.media()) : content.set_effect(request.effect());
  return content;
}

std::optional<v1::Cue> CueOf(const v1::SetLightRequest& request, const State& state,
                             const scenes::SceneContext& context) {
  if (!request.color().empty()) {
    config::ParseColor(request.color());
  } else if (request.play_case() == v1::SetLightRequest::PLAY_NOT_SET && !SetsParameters(request)) {
    if (request.has_start_time()) Refuse("a start time needs a colour or something to play");
    return std::nullopt;
  }
  v1::Cue cue;
  if (request.has_preset() || request.has_playlist()) {
    if (SetsParameters(request)) Refuse("a preset or a playlist takes no parameters and no speed");
    cue = CueOfSaved(request, state.saved);
  } else {
    *cue.mutable_scene() = SceneOf(request, state, context);
  }
  if (request.has_fade_s()) *cue.mutable_fade_s() = request.fade_s();
  if (request.has_start_time()) *cue.mutable_start_time() = request.start_time();
  Check(cue, state.saved);
  return cue;
}

// A choice that is overtaken while it loads counts as made, and as replaced by the later one.
bool Choose(const Step& step, const v1::SetLightRequest& request) {
  State& state = step.state;
  if (step.number < state.set_by.scene) return true;
  const auto cue = CueOf(request, state, step.context);
  if (!cue) return false;
  const bool due = TimeUntil(*cue, step.now) <= Duration();
  if (!step.Claim(due ? state.set_by.scene : state.set_by.cue)) return true;

  const bool own_scene = cue->preset().empty() && cue->playlist().empty();
  if (request.top_layer() && own_scene && !cue->has_start_time() &&
      google::protobuf::util::MessageDifferencer::Equals(cue->scene(), state.playing.scene)) {
    if (cue->has_fade_s()) RetimeSceneFade(step, FadeOf(cue->fade_s()));
    return true;
  }
  if (state.playing.preset.empty()) Remember(state.playing.scene, state.saved);
  if (own_scene) Remember(cue->scene(), state.saved);
  if (due) {
    if (step.number > state.set_by.cue) state.saved.clear_cue();
    Start(step, *cue);
  } else {
    *state.saved.mutable_cue() = *cue;
    ++state.counts.catalog;
  }
  return true;
}

}  // namespace dotlight::light
