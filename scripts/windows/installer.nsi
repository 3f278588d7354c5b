; The installer for one user. scripts/package-windows defines VERSION, FILES, REMOVALS and OUTPUT.

Target amd64-unicode
; The window spans both copies of the program, so the second takes next to no room.
SetCompressor /SOLID lzma
SetCompressorDictSize 64

!include MUI2.nsh
!include LogicLib.nsh

!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\fringeview"

Name "fringeview"
OutFile "${OUTPUT}"
RequestExecutionLevel user
ManifestDPIAware true
BrandingText "fringeview ${VERSION}"
InstallDir "$LOCALAPPDATA\Programs\fringeview"
InstallDirRegKey HKCU "${LISTING}" InstallLocation
; A running copy cannot be replaced, and half an upgrade is of no use.
AllowSkipFiles off

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "fringeview"
VIAddVersionKey FileDescription "fringeview installer"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey ProductVersion "${VERSION}"
VIAddVersionKey LegalCopyright "MIT licence"

!define MUI_ICON "assets/windows/fringeview.ico"
!define MUI_UNICON "assets/windows/fringeview.ico"
!define MUI_FINISHPAGE_RUN "$INSTDIR\fringeview.exe"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
    SetOutPath "$INSTDIR"
    File /r "${FILES}/*"
    WriteUninstaller "$INSTDIR\uninstall.exe"

    ; The shortcut starts in this folder.
    SetOutPath "$DOCUMENTS"
    CreateShortcut "$SMPROGRAMS\fringeview.lnk" "$INSTDIR\fringeview.exe"

    WriteRegStr HKCU "${LISTING}" DisplayName "fringeview"
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "$INSTDIR\fringeview.exe"
    WriteRegStr HKCU "${LISTING}" InstallLocation "$INSTDIR"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${LISTING}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
    SectionGetSize 0 $0
    WriteRegDWORD HKCU "${LISTING}" EstimatedSize $0

    ExecWait '"$INSTDIR\fringeview.exe" install-desktop' $0
    ${If} $0 != 0
        MessageBox MB_ICONEXCLAMATION \
            "The file types were not registered. To see why, run: fringeview install-desktop" /SD IDOK
        SetErrorLevel 2
    ${EndIf}
SectionEnd

Section Uninstall
    ; A program that is running cannot be opened for writing, nor removed.
    ${If} ${FileExists} "$INSTDIR\fringeview.exe"
        ClearErrors
        FileOpen $0 "$INSTDIR\fringeview.exe" a
        ${If} ${Errors}
            MessageBox MB_ICONSTOP "Close fringeview first." /SD IDOK
            Abort
        ${EndIf}
        FileClose $0
    ${EndIf}
    ExecWait '"$INSTDIR\fringeview.exe" install-desktop --undo'
    Delete "$SMPROGRAMS\fringeview.lnk"
    Delete "$INSTDIR\uninstall.exe"
    !include "${REMOVALS}"
    DeleteRegKey HKCU "${LISTING}"
SectionEnd
