; levelgui-setup.exe. build.py defines VERSION, PROGRAM (the folder to install), SIZE_KB, ICON and OUTPUT.
; It writes to the user's own folders and registry only, and removes only what it put there, by name:
; projects saved beside the program stay, and so do the settings under HKCU\Software\levelgui.

Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
SetCompressorDictSize 64

!include MUI2.nsh
!include LogicLib.nsh
!include WinVer.nsh

!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\levelgui"
!define FILE_TYPE "levelgui.Project"
!define WINDOW "$INSTDIR\levelgui-window.exe"

Name "levelgui"
BrandingText "levelgui ${VERSION}"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\levelgui"
InstallDirRegKey HKCU "${ENTRY}" "InstallLocation"
AllowSkipFiles off

VIProductVersion "${VERSION}.0"
VIAddVersionKey /LANG=0 "ProductName" "levelgui"
VIAddVersionKey /LANG=0 "FileDescription" "levelgui setup"
VIAddVersionKey /LANG=0 "FileVersion" "${VERSION}"
VIAddVersionKey /LANG=0 "LegalCopyright" ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Farewell)"
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"
!insertmacro MUI_LANGUAGE "Ukrainian"
!insertmacro MUI_LANGUAGE "Russian"

LangString Welcome ${LANG_ENGLISH} "This installs levelgui ${VERSION} for you alone. It needs no administrator rights.$\r$\n$\r$\nAn earlier version is replaced. Your projects and settings stay."
LangString Welcome ${LANG_UKRAINIAN} "levelgui ${VERSION} буде встановлено лише для вас. Права адміністратора не потрібні.$\r$\n$\r$\nПопередню версію буде замінено. Ваші проєкти й налаштування залишаться."
LangString Welcome ${LANG_RUSSIAN} "levelgui ${VERSION} будет установлен только для вас. Права администратора не нужны.$\r$\n$\r$\nПрежняя версия будет заменена. Ваши проекты и настройки останутся."
LangString Farewell ${LANG_ENGLISH} "This removes levelgui. Your projects and settings stay."
LangString Farewell ${LANG_UKRAINIAN} "levelgui буде видалено. Ваші проєкти й налаштування залишаться."
LangString Farewell ${LANG_RUSSIAN} "levelgui будет удалён. Ваши проекты и настройки останутся."
LangString Running ${LANG_ENGLISH} "levelgui is open. Save your work, close it, and press Retry."
LangString Running ${LANG_UKRAINIAN} "levelgui відкрито. Збережіть роботу, закрийте програму й натисніть «Повторити»."
LangString Running ${LANG_RUSSIAN} "levelgui открыт. Сохраните работу, закройте программу и нажмите «Повтор»."
LangString TooOld ${LANG_ENGLISH} "levelgui needs Windows 10 or 11."
LangString TooOld ${LANG_UKRAINIAN} "Для levelgui потрібна Windows 10 або 11."
LangString TooOld ${LANG_RUSSIAN} "Для levelgui нужна Windows 10 или 11."
LangString Project ${LANG_ENGLISH} "levelgui project"
LangString Project ${LANG_UKRAINIAN} "Проєкт levelgui"
LangString Project ${LANG_RUSSIAN} "Проект levelgui"

; Windows lets nobody write to a program that is running. Half of one must never be taken from under unsaved work.
!macro WaitUntilClosed PROGRAM_FILE
    ${DoWhile} ${FileExists} "${PROGRAM_FILE}"
        ClearErrors
        FileOpen $0 "${PROGRAM_FILE}" a
        ${IfNot} ${Errors}
            FileClose $0
            ${Break}
        ${EndIf}
        ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(Running)" /SD IDCANCEL IDCANCEL`
            SetErrorLevel 2
            Quit
        ${EndIf}
    ${Loop}
!macroend

!macro RemoveProgram
    !insertmacro WaitUntilClosed "${WINDOW}"
    !insertmacro WaitUntilClosed "$INSTDIR\levelgui.exe"
    RMDir /r "$INSTDIR\levelgui-runtime"
    Delete "$INSTDIR\levelgui.exe"
    Delete "${WINDOW}"
    Delete "$INSTDIR\licences.txt"
!macroend

!macro TellExplorer
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)" ; that a file type has changed
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
        MessageBox MB_ICONSTOP "$(TooOld)" /SD IDOK
        Abort
    ${EndIf}
FunctionEnd

Section
    !insertmacro RemoveProgram ; an older version's modules would be loaded beside the new ones
    SetOutPath "$INSTDIR"
    File /r "${PROGRAM}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    SetOutPath "$DOCUMENTS" ; where the shortcut starts
    CreateShortcut "$SMPROGRAMS\levelgui.lnk" "${WINDOW}"

    WriteRegStr HKCU "Software\Classes\.lvl" "" "${FILE_TYPE}"
    WriteRegStr HKCU "Software\Classes\.lvl\OpenWithProgids" "${FILE_TYPE}" ""
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}" "" "$(Project)"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\DefaultIcon" "" "${WINDOW},0"
    WriteRegStr HKCU "Software\Classes\${FILE_TYPE}\shell\open\command" "" '"${WINDOW}" "%1"'
    !insertmacro TellExplorer

    WriteRegStr HKCU "${ENTRY}" "DisplayName" "levelgui"
    WriteRegStr HKCU "${ENTRY}" "DisplayVersion" "${VERSION}"
    WriteRegStr HKCU "${ENTRY}" "DisplayIcon" "${WINDOW},0"
    WriteRegStr HKCU "${ENTRY}" "InstallLocation" "$INSTDIR"
    WriteRegStr HKCU "${ENTRY}" "UninstallString" '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${ENTRY}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${ENTRY}" "EstimatedSize" ${SIZE_KB}
    WriteRegDWORD HKCU "${ENTRY}" "NoModify" 1
    WriteRegDWORD HKCU "${ENTRY}" "NoRepair" 1
SectionEnd

Section "Uninstall"
    !insertmacro RemoveProgram
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR" ; only if nothing of the user's is in it
    Delete "$SMPROGRAMS\levelgui.lnk"

    ReadRegStr $0 HKCU "Software\Classes\.lvl" ""
    ${If} $0 == "${FILE_TYPE}" ; another program may have taken .lvl since
        DeleteRegValue HKCU "Software\Classes\.lvl" ""
    ${EndIf}
    DeleteRegValue HKCU "Software\Classes\.lvl\OpenWithProgids" "${FILE_TYPE}"
    DeleteRegKey /ifempty HKCU "Software\Classes\.lvl\OpenWithProgids"
    DeleteRegKey /ifempty HKCU "Software\Classes\.lvl"
    DeleteRegKey HKCU "Software\Classes\${FILE_TYPE}"
    DeleteRegKey HKCU "${ENTRY}"
    !insertmacro TellExplorer
SectionEnd
