package store

import "golang.org/x/sys/windows"

// onNetwork reports whether dir is on a share, by a UNC path or a mapped drive, or on a drive of unknown kind.
func onNetwork(dir string) bool {
	path, err := windows.UTF16PtrFromString(dir)
	volume := make([]uint16, windows.MAX_LONG_PATH)
	if err != nil || windows.GetVolumePathName(path, &volume[0], uint32(len(volume))) != nil {
		return true
	}
	kind := windows.GetDriveType(&volume[0])
	return kind != windows.DRIVE_FIXED && kind != windows.DRIVE_REMOVABLE && kind != windows.DRIVE_RAMDISK
}
