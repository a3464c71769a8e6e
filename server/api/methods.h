#pragma once

/// Every unary method of `ControllerService`, with the object that implements it given a
/// `control::Controller` named `controller`. Each adapter expands this into its own table.
#define DOTLIGHT_UNARY_METHODS(METHOD)          \
  METHOD(controller, GetStatus)                 \
  METHOD(controller, GetPreview)                \
  METHOD(controller, GetLayout)                 \
  METHOD(controller, GetPatch)                  \
  METHOD(controller, ReloadConfig)              \
  METHOD(controller.director(), SetBrightness)  \
  METHOD(controller.director(), ListEffects)    \
  METHOD(controller.director(), ListMedia)      \
  METHOD(controller.director(), ListPalettes)   \
  METHOD(controller.director(), GetScenes)      \
  METHOD(controller.director(), SetEffect)      \
  METHOD(controller.director(), SetScene)       \
  METHOD(controller.director(), PlayPreset)     \
  METHOD(controller.director(), PlayPlaylist)   \
  METHOD(controller.director(), SavePalette)    \
  METHOD(controller.director(), DeletePalette)  \
  METHOD(controller.director(), SavePreset)     \
  METHOD(controller.director(), DeletePreset)   \
  METHOD(controller.director(), SavePlaylist)   \
  METHOD(controller.director(), DeletePlaylist) \
  METHOD(controller.director(), SetSchedule)    \
  METHOD(controller.director(), GetScript)      \
  METHOD(controller.director(), SaveScript)     \
  METHOD(controller.director(), DeleteScript)   \
  METHOD(controller.director(), UploadMedia)    \
  METHOD(controller.director(), DeleteMedia)    \
  METHOD(controller.director(), PreviewEffect)  \
  METHOD(controller.board(), GetChip)           \
  METHOD(controller.board(), SetChip)           \
  METHOD(controller.board(), SetDots)           \
  METHOD(controller.board(), SetStandby)        \
  METHOD(controller.board(), SetPowerBudget)    \
  METHOD(controller.board(), SetWhiteBalance)   \
  METHOD(controller.board(), PlayAnimation)     \
  METHOD(controller.board(), ControlAnimation)  \
  METHOD(controller.registers(), ReadRegisters) \
  METHOD(controller.tests(), LightDots)         \
  METHOD(controller.tests(), StartSelfTest)     \
  METHOD(controller.tests(), GetSelfTest)       \
  METHOD(controller, GetSimulation)             \
  METHOD(controller, SimulateFault)
