#pragma once

// These macros list every unary method of `ControllerService`, with the member of `Controller` that
// implements it.

/// The methods that change the light's state.
#define DOTLIGHT_CHANGE_METHODS(METHOD) \
  METHOD(core_.light, SetLight)         \
  METHOD(core_.light, SetBrightness)    \
  METHOD(core_.light, SetEffect)        \
  METHOD(core_.light, SetScene)         \
  METHOD(core_.light, PlayPreset)       \
  METHOD(core_.light, PlayPlaylist)     \
  METHOD(core_.light, SetSchedule)      \
  METHOD(core_.light, SavePalette)      \
  METHOD(core_.light, DeletePalette)    \
  METHOD(core_.light, SavePreset)       \
  METHOD(core_.light, RenamePreset)     \
  METHOD(core_.light, DeletePreset)     \
  METHOD(core_.light, SavePlaylist)     \
  METHOD(core_.light, DeletePlaylist)

/// The methods that run on the event loop.
#define DOTLIGHT_LOOP_METHODS(METHOD)    \
  METHOD(core_.status, GetStatus)        \
  METHOD(core_.status, GetPreview)       \
  METHOD(core_.owner, GetScenes)         \
  METHOD(core_.owner, ListPalettes)      \
  METHOD(core_.chips, GetChip)           \
  METHOD(core_.chips, SetChip)           \
  METHOD(core_.chips, SetDots)           \
  METHOD(core_.chips, SetStandby)        \
  METHOD(core_.chips, SetPowerBudget)    \
  METHOD(core_.chips, SetWhiteBalance)   \
  METHOD(core_.chips, PlayAnimation)     \
  METHOD(core_.chips, ControlAnimation)  \
  METHOD(core_.self_test, LightDots)     \
  METHOD(core_.self_test, StartSelfTest) \
  METHOD(core_.self_test, GetSelfTest)

/// The methods that run on the caller's thread, because they may be slow or need nothing of the
/// loop.
#define DOTLIGHT_CALLER_METHODS(METHOD)   \
  METHOD(core_.status, GetLayout)         \
  METHOD(core_.status, GetLog)            \
  METHOD(core_.light, GetColor)           \
  METHOD(core_.inputs, GetPatch)          \
  METHOD(core_.inputs, ExportPatch)       \
  METHOD(core_.sound, GetSound)           \
  METHOD(core_.registers, ReadRegisters)  \
  METHOD(core_.simulation, GetSimulation) \
  METHOD(core_.simulation, SimulateFault) \
  METHOD(core_.files, ListEffects)        \
  METHOD(core_.files, ListMedia)          \
  METHOD(core_.files, GetScript)          \
  METHOD(core_.files, SaveScript)         \
  METHOD(core_.files, DeleteScript)       \
  METHOD(core_.files, UploadMedia)        \
  METHOD(core_.files, DownloadMedia)      \
  METHOD(core_.files, DeleteMedia)        \
  METHOD(core_.files, PreviewEffect)      \
  METHOD(settings_, ReloadConfig)         \
  METHOD(settings_, GetConfig)            \
  METHOD(settings_, SaveConfig)           \
  METHOD(settings_, FindChips)            \
  METHOD(backups_, DownloadBackup)        \
  METHOD(backups_, RestoreBackup)

#define DOTLIGHT_UNARY_METHODS(METHOD) \
  DOTLIGHT_CHANGE_METHODS(METHOD) DOTLIGHT_LOOP_METHODS(METHOD) DOTLIGHT_CALLER_METHODS(METHOD)
