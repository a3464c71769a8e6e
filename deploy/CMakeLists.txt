include(GNUInstallDirs)

set(SHARE ${CMAKE_INSTALL_DATADIR}/dotlight)
install(TARGETS dotlight dotlightd)
# The daemon looks for its worker here, relative to its own folder.
install(TARGETS dotlight-worker DESTINATION ${CMAKE_INSTALL_BINDIR}/../libexec/dotlight)
install(FILES completions/dotlight.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME dotlight)
install(FILES completions/_dotlight DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions)
install(FILES man/dotlight.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES man/dotlightd.8 DESTINATION ${CMAKE_INSTALL_MANDIR}/man8)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/config/examples overlays DESTINATION ${SHARE})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto/dotlight DESTINATION ${SHARE}/proto)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples
        DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/dotlight USE_SOURCE_PERMISSIONS
        PATTERN __pycache__ EXCLUDE)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/dotlight)
install(FILES dotlight.sysusers DESTINATION lib/sysusers.d RENAME dotlight.conf)
install(FILES 60-dotlight.rules DESTINATION lib/udev/rules.d)

# The prefix is not known until 'cmake --install' is run.
set(UNIT ${CMAKE_CURRENT_BINARY_DIR}/dotlight.service)
install(CODE "set(BIN \"${CMAKE_INSTALL_BINDIR}\")")
install(CODE [[cmake_path(ABSOLUTE_PATH BIN BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}")]])
install(CODE "configure_file(\"${CMAKE_CURRENT_SOURCE_DIR}/dotlight.service.in\"
                             \"${UNIT}\" @ONLY)")
install(FILES ${UNIT} DESTINATION lib/systemd/system)
