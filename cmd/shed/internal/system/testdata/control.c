// Prints how long Windows waits for the service at a shutdown, and sends it a control that it does not know.
#include <stdio.h>
#include <windows.h>

int main(void) {
	SC_HANDLE service = OpenServiceA(OpenSCManagerA(NULL, NULL, SC_MANAGER_CONNECT), "shed", SERVICE_ALL_ACCESS);
	SERVICE_PRESHUTDOWN_INFO info = {0};
	SERVICE_STATUS status;
	DWORD needed;
	QueryServiceConfig2A(service, SERVICE_CONFIG_PRESHUTDOWN_INFO, (BYTE *)&info, sizeof info, &needed);
	BOOL sent = ControlService(service, 200, &status);
	printf("waits %lu ms; control %s\n", info.dwPreshutdownTimeout, sent ? "sent" : "refused");
	return 0;
}
