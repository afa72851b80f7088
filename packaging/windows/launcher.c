/* levelgui.exe and, with WINDOW defined, levelgui-window.exe: run `python -m levelgui` in this process.
   The Python is the one in the folder beside the program. No other on the computer is looked at. */

#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

#define RUNTIME L"levelgui-runtime"
#define LONGEST_PATH 32768

typedef int (*PythonMain)(int, wchar_t **);

static int fail(const wchar_t *library) {
    static wchar_t reason[1024], text[LONGEST_PATH + 2048];
    FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, NULL, GetLastError(), 0, reason,
                   ARRAYSIZE(reason), NULL);
    /* The translations are out of reach without Python. */
    const wchar_t *advice = L"levelgui cannot start. Unpack the whole zip, or install levelgui again.";
    WORD language = PRIMARYLANGID(GetUserDefaultUILanguage());
    if (language == LANG_UKRAINIAN)
        advice = L"levelgui не може запуститися. Розпакуйте весь архів або встановіть levelgui знову.";
    if (language == LANG_RUSSIAN)
        advice = L"levelgui не может запуститься. Распакуйте весь архив или установите levelgui заново.";
    swprintf(text, ARRAYSIZE(text), L"%ls\n\n%ls\n%ls", advice, library, reason);
#ifdef WINDOW
    MessageBoxW(NULL, text, L"levelgui", MB_ICONERROR);
#else
    static char bytes[3 * ARRAYSIZE(text)];
    UINT console = GetConsoleOutputCP();
    WideCharToMultiByte(console ? console : CP_UTF8, 0, text, -1, bytes, sizeof bytes, NULL, NULL);
    fputs(bytes, stderr);
#endif
    return 2;
}

int wmain(int count, wchar_t **given) {
    static wchar_t program[LONGEST_PATH], folder[LONGEST_PATH + 64], library[LONGEST_PATH + 128];
    GetModuleFileNameW(NULL, program, LONGEST_PATH);
    wcscpy(folder, program);
    wcscpy(wcsrchr(folder, L'\\') + 1, RUNTIME);
    wcscat(wcscpy(library, folder), L"\\python311.dll");

    /* GIS programs set these for their own Qt, whose plugins ours cannot load. */
    SetEnvironmentVariableW(L"QT_PLUGIN_PATH", NULL);
    SetEnvironmentVariableW(L"QT_QPA_PLATFORM_PLUGIN_PATH", NULL);

    AddDllDirectory(folder);
    HMODULE python = LoadLibraryExW(library, NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
    PythonMain python_main = python ? (PythonMain)(void *)GetProcAddress(python, "Py_Main") : NULL;
    if (!python_main)
        return fail(library);

    wchar_t *start[] = {program, L"-B", L"-m", L"levelgui"};
    int total = ARRAYSIZE(start) + count - 1;
    wchar_t **words = calloc(total + 1, sizeof *words);
    memcpy(words, start, sizeof start);
    memcpy(words + ARRAYSIZE(start), given + 1, (count - 1) * sizeof *words);
    return python_main(total, words);
}
