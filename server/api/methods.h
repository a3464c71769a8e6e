#pragma once

/// Lists every unary method of `ControllerService` with the object that implements it. A
/// `control::Controller` named `controller` must be in scope. Each adapter expands this macro into
/// its own table.
#define DOTLIGHT_UNARY_METHODS(METHOD)          \
  METHOD(controller, GetStatus)                 \
  METHOD(controller, GetPreview)                \
  METHOD(controller, GetLayout)                 \
  METHOD(controller, GetPatch)                  \
  METHOD(controller, ReloadConfig)              \
  METHOD(controller.scenes(), SetBrightness)    \
  METHOD(controller.library(), ListEffects)     \
  METHOD(controller.library(), ListMedia)       \
  METHOD(controller.scenes(), ListPalettes)     \
  METHOD(controller.scenes(), GetScenes)        \
  METHOD(controller.scenes(), SetEffect)        \
  METHOD(controller.scenes(), SetScene)         \
  METHOD(controller.scenes(), PlayPreset)       \
  METHOD(controller.scenes(), PlayPlaylist)     \
  METHOD(controller.scenes(), SavePalette)      \
  METHOD(controller.scenes(), DeletePalette)    \
  METHOD(controller.scenes(), SavePreset)       \
  METHOD(controller.scenes(), DeletePreset)     \
  METHOD(controller.scenes(), SavePlaylist)     \
  METHOD(controller.scenes(), DeletePlaylist)   \
  METHOD(controller.scenes(), SetSchedule)      \
  METHOD(controller.library(), GetScript)       \
  METHOD(controller.library(), SaveScript)      \
  METHOD(controller.library(), DeleteScript)    \
  METHOD(controller.library(), UploadMedia)     \
  METHOD(controller.library(), DeleteMedia)     \
  METHOD(controller.library(), PreviewEffect)   \
  METHOD(controller.chips(), GetChip)           \
  METHOD(controller.chips(), SetChip)           \
  METHOD(controller.chips(), SetDots)           \
  METHOD(controller.chips(), SetStandby)        \
  METHOD(controller.chips(), SetPowerBudget)    \
  METHOD(controller.chips(), SetWhiteBalance)   \
  METHOD(controller.chips(), PlayAnimation)     \
  METHOD(controller.chips(), ControlAnimation)  \
  METHOD(controller.registers(), ReadRegisters) \
  METHOD(controller.self_test(), LightDots)     \
  METHOD(controller.self_test(), StartSelfTest) \
  METHOD(controller.self_test(), GetSelfTest)   \
  METHOD(controller, GetSimulation)             \
  METHOD(controller, SimulateFault)
