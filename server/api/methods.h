#pragma once

/// Lists every unary method of `ControllerService` with the object that implements it. A
/// `control::Controller` named `controller` must be in scope. Each adapter expands this macro into
/// its own table.
#define DOTLIGHT_UNARY_METHODS(METHOD)            \
  METHOD(controller, GetStatus)                   \
  METHOD(controller, GetPreview)                  \
  METHOD(controller, GetLayout)                   \
  METHOD(controller, GetPatch)                    \
  METHOD(controller, ExportPatch)                 \
  METHOD(controller.sound(), GetSound)            \
  METHOD(controller, ReloadConfig)                \
  METHOD(controller, GetConfig)                   \
  METHOD(controller, SaveConfig)                  \
  METHOD(controller, FindChips)                   \
  METHOD(controller.backups(), DownloadBackup)    \
  METHOD(controller.backups(), RestoreBackup)     \
  METHOD(controller, GetLog)                      \
  METHOD(controller.light(), SetLight)            \
  METHOD(controller.light(), SetBrightness)       \
  METHOD(controller.library(), ListEffects)       \
  METHOD(controller.library(), ListMedia)         \
  METHOD(controller.collection(), GetColor)       \
  METHOD(controller.collection(), ListPalettes)   \
  METHOD(controller.scenes(), GetScenes)          \
  METHOD(controller.scenes(), SetEffect)          \
  METHOD(controller.scenes(), SetScene)           \
  METHOD(controller.scenes(), PlayPreset)         \
  METHOD(controller.scenes(), PlayPlaylist)       \
  METHOD(controller.collection(), SavePalette)    \
  METHOD(controller.collection(), DeletePalette)  \
  METHOD(controller.collection(), SavePreset)     \
  METHOD(controller.collection(), RenamePreset)   \
  METHOD(controller.collection(), DeletePreset)   \
  METHOD(controller.collection(), SavePlaylist)   \
  METHOD(controller.collection(), DeletePlaylist) \
  METHOD(controller.light(), SetSchedule)         \
  METHOD(controller.library(), GetScript)         \
  METHOD(controller.library(), SaveScript)        \
  METHOD(controller.library(), DeleteScript)      \
  METHOD(controller.library(), UploadMedia)       \
  METHOD(controller.library(), DownloadMedia)     \
  METHOD(controller.library(), DeleteMedia)       \
  METHOD(controller.library(), PreviewEffect)     \
  METHOD(controller.chips(), GetChip)             \
  METHOD(controller.chips(), SetChip)             \
  METHOD(controller.chips(), SetDots)             \
  METHOD(controller.chips(), SetStandby)          \
  METHOD(controller.chips(), SetPowerBudget)      \
  METHOD(controller.chips(), SetWhiteBalance)     \
  METHOD(controller.chips(), PlayAnimation)       \
  METHOD(controller.chips(), ControlAnimation)    \
  METHOD(controller.registers(), ReadRegisters)   \
  METHOD(controller.self_test(), LightDots)       \
  METHOD(controller.self_test(), StartSelfTest)   \
  METHOD(controller.self_test(), GetSelfTest)     \
  METHOD(controller, GetSimulation)               \
  METHOD(controller, SimulateFault)
