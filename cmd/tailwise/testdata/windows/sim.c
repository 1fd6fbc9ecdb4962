/* A simulator. With a number, it prints twice that and then each argument in brackets, as the C library split them.
 * With "hang FILE", it starts a child that writes FILE, and both sleep. With "crash", it does. */
#include <process.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>
#include <windows.h>

int wmain(int argc, wchar_t **argv) {
	if (wcscmp(argv[1], L"crash") == 0) {
		TerminateProcess(GetCurrentProcess(), STATUS_ACCESS_VIOLATION);
	} else if (wcscmp(argv[1], L"hang") == 0) {
		_wspawnl(_P_DETACH, L"sim.exe", L"sim.exe", L"child", argv[2], NULL);
		Sleep(300000);
	} else if (wcscmp(argv[1], L"child") == 0) {
		fclose(_wfopen(argv[2], L"w"));
		Sleep(300000);
	}
	printf("y = %.17g\n", 2 * wcstod(argv[1], NULL));
	for (int i = 2; i < argc; i++) {
		char text[1024];
		WideCharToMultiByte(CP_UTF8, 0, argv[i], -1, text, sizeof text, NULL, NULL);
		printf("[%s]\n", text);
	}
	return 0;
}
