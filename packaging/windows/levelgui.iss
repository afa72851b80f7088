; UNTESTED: this script has never been compiled or run.
; For Inno Setup 6, after: pyinstaller packaging\levelgui.spec
#define Built "..\..\dist\levelgui"
#define Version GetStringFileInfo(AddBackslash(SourcePath) + Built + "\levelgui-window.exe", "ProductVersion")

[Setup]
AppId=levelgui
AppName=levelgui
AppVersion={#Version}
DefaultDirName={autopf}\levelgui
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
UninstallDisplayIcon={app}\levelgui-window.exe
OutputDir=..\..\dist
OutputBaseFilename=levelgui-{#Version}-setup

[Languages]
Name: "en"; MessagesFile: "compiler:Default.isl"
Name: "uk"; MessagesFile: "compiler:Languages\Ukrainian.isl"
Name: "ru"; MessagesFile: "compiler:Languages\Russian.isl"

[Files]
Source: "{#Built}\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\levelgui"; Filename: "{app}\levelgui-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.lvl\OpenWithProgids"; ValueType: string; ValueName: "levelgui.Project"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\levelgui.Project"; ValueType: string; ValueData: "levelgui project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\levelgui.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\levelgui-window.exe,0"
Root: HKA; Subkey: "Software\Classes\levelgui.Project\shell\open\command"; ValueType: string; ValueData: """{app}\levelgui-window.exe"" ""%1"""

[Run]
Filename: "{app}\levelgui-window.exe"; Description: "{cm:LaunchProgram,levelgui}"; Flags: postinstall nowait skipifsilent
