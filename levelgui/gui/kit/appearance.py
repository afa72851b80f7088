"""The window's language and theme, which take effect when it starts."""

from PySide6.QtCore import QLibraryInfo, QLocale, QSettings, Qt, QTranslator
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from levelgui import i18n

_DARK = {
    "Window": "#2b2d30",
    "Base": "#1e1f22",
    "AlternateBase": "#26282b",
    "Button": "#393b40",
    "ToolTipBase": "#393b40",
    "Highlight": "#2f65a7",
    "Link": "#56b4e9",
    "PlaceholderText": "#9a9da3",
    "Light": "#4a4d52",
    "Mid": "#4a4d52",
    "Dark": "#141517",
} | dict.fromkeys(("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"), "#e6e7ea")


def preference(key: str) -> str:
    """ "language" or "theme"; blank follows the system."""
    return str(QSettings().value(key) or "")


def apply_appearance(app: QApplication) -> None:
    i18n.set_language(preference("language") or QLocale.system().uiLanguages()[0][:2])
    QLocale.setDefault(QLocale(i18n.language()))
    for old in app.findChildren(QTranslator):
        app.removeTranslator(old)
        old.setParent(None)
    translator = QTranslator(app)  # for Qt's own dialogs and menus
    if translator.load(f"qtbase_{i18n.language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        app.installTranslator(translator)

    theme = preference("theme") or ("dark" if app.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light")
    palette = QPalette(QColor("#2b2d30" if theme == "dark" else "#efefef"))
    if theme == "dark":
        for role, colour in _DARK.items():
            palette.setColor(getattr(QPalette.ColorRole, role), QColor(colour))
    else:
        for role, colour in (("Highlight", "#2f7fc1"), ("AlternateBase", "#f6f6f6"), ("PlaceholderText", "#767676")):
            palette.setColor(getattr(QPalette.ColorRole, role), QColor(colour))
    for text in (QPalette.ColorRole.Text, QPalette.ColorRole.ButtonText, QPalette.ColorRole.WindowText):
        palette.setColor(QPalette.ColorGroup.Disabled, text, QColor("#8c8c8c"))
    app.setPalette(palette)
