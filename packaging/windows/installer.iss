; Inno Setup script. After `python packaging\run.py build`: iscc /DVersion=0.1.0 installer.iss

[Setup]
AppName=SpectraView
AppVersion={#Version}
DefaultDirName={autopf}\SpectraView
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ChangesAssociations=yes
LicenseFile=..\..\LICENSE
OutputDir=..\..\dist
OutputBaseFilename=SpectraView-{#Version}-setup

[Files]
Source: "..\..\dist\spectraview\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\SpectraView"; Filename: "{app}\spectraview-window.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\SpectraView.File"; ValueType: string; ValueData: "SpectraView file"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\SpectraView.File\DefaultIcon"; ValueType: string; ValueData: "{app}\spectraview-window.exe,0"
Root: HKA; Subkey: "Software\Classes\SpectraView.File\shell\open\command"; ValueType: string; ValueData: """{app}\spectraview-window.exe"" ""%1"""
Root: HKA; Subkey: "Software\Classes\.mzML\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.mzXML\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.mgf\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.ms2\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.mzid\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.pepXML\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.mzTab\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.svreview\OpenWithProgids"; ValueType: string; ValueName: "SpectraView.File"; ValueData: ""; Flags: uninsdeletevalue
