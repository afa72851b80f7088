"""The window's language and theme, which take effect when it starts."""

from PySide6.QtCore import QLibraryInfo, QLocale, QSettings, Qt, QTranslator
from PySide6.QtWidgets import QApplication

from levelgui import i18n
from levelgui.gui.kit.look import apply_look


def preference(key: str) -> str:
    """Such as "language" or "theme". It is blank if it was never set."""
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
    apply_look(app, theme)
