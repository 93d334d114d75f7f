"""OpenCV's side of the benchmarks: peers.py JOB prints the seconds of its second run."""
import sys
import time

import cv2
import numpy as np


def shrink(image: np.ndarray, count: int) -> list[np.ndarray]:
    levels = [image]
    for _ in range(count - 1):
        levels.append(cv2.pyrDown(levels[-1]))
    return levels


def enlarge(image: np.ndarray, like: np.ndarray) -> np.ndarray:
    return cv2.pyrUp(image, dstsize=(like.shape[1], like.shape[0]))


def bands(image: np.ndarray, count: int) -> list[np.ndarray]:
    levels = shrink(image, count)
    for i in range(count - 1):
        levels[i] = cv2.subtract(levels[i], enlarge(levels[i + 1], levels[i]))
    return levels


def lap() -> None:
    bands(np.float32(cv2.imread("a.ppm")), 14)


def blend() -> None:
    base = np.float32(cv2.imread("b.jpg"))
    detail = bands(cv2.subtract(np.float32(cv2.imread("a.jpg")), base), 8)
    weights = shrink(np.float32(cv2.imread("mask.pgm", cv2.IMREAD_GRAYSCALE)) / 255, 8)
    total = None
    for band, weight in reversed(list(zip(detail, weights))):
        band *= weight[:, :, np.newaxis]
        total = band if total is None else cv2.add(band, enlarge(total, band))
    cv2.imwrite("peer.jpg", cv2.add(total, base, dtype=cv2.CV_8U), (cv2.IMWRITE_JPEG_QUALITY, 92))


def grad() -> None:
    luma = cv2.cvtColor(cv2.imread("a.ppm"), cv2.COLOR_BGR2GRAY)
    bell = cv2.getGaussianKernel(9, 1.0).ravel()
    slope = bell * np.linspace(-4, 4, 9)
    cv2.magnitude(*(cv2.sepFilter2D(luma, cv2.CV_32F, *pair) for pair in ((slope, bell), (bell, slope))))


def sift() -> None:
    cv2.SIFT_create().detectAndCompute(cv2.imread("half.ppm", cv2.IMREAD_GRAYSCALE), None)


def match() -> None:
    finder = cv2.SIFT_create()
    (a, of_a), (b, of_b) = (finder.detectAndCompute(cv2.imread(f"view{i}.jpg", cv2.IMREAD_GRAYSCALE), None)
                            for i in range(2))
    pairs = [first for first, second in cv2.FlannBasedMatcher().knnMatch(of_a, of_b, 2)
             if first.distance < 0.8 * second.distance]
    cv2.findHomography(np.float32([a[p.queryIdx].pt for p in pairs]),
                       np.float32([b[p.trainIdx].pt for p in pairs]), cv2.RANSAC)


def stitch() -> None:
    status, panorama = cv2.Stitcher_create().stitch([cv2.imread(f"view{i}.jpg") for i in range(4)])
    if status != cv2.Stitcher_OK:
        sys.exit("OpenCV found no panorama")
    cv2.imwrite("peer.jpg", panorama, (cv2.IMWRITE_JPEG_QUALITY, 92))


def flow() -> None:
    search = cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    search.setFinestScale(0)
    a, b = (cv2.imread(f"hd{i}.ppm", cv2.IMREAD_GRAYSCALE) for i in range(2))
    cv2.writeOpticalFlow("peer.flo", search.calc(a, b, None))


def burst() -> None:
    frames = [cv2.imread(f"burst{i}.jpg") for i in range(8)]
    greys = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in frames]
    search = cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_FAST)
    pixels = np.float32(np.indices(greys[0].shape)[::-1].transpose(1, 2, 0)).copy()
    total = np.float32(frames[0])
    for frame, grey in zip(frames[1:], greys[1:]):
        places = cv2.add(pixels, search.calc(greys[0], grey, None))
        cv2.accumulate(cv2.remap(frame, places, None, cv2.INTER_CUBIC), total)
    cv2.imwrite("peer.jpg", cv2.convertScaleAbs(total, alpha=1 / len(frames)), (cv2.IMWRITE_JPEG_QUALITY, 92))


def hdr() -> None:
    frames = [cv2.imread(f"shot{i}.jpg") for i in range(3)]
    times = np.float32([1, 3, 9])
    cv2.createAlignMTB().process(frames, frames)
    curve = cv2.createCalibrateDebevec().process(frames, times)
    cv2.imwrite("peer.pfm", cv2.createMergeDebevec().process(frames, times, curve))


if __name__ == "__main__":
    job = {each.__name__: each for each in (lap, blend, grad, sift, match, stitch, flow, burst, hdr)}[sys.argv[1]]
    job()  # warms the thread pool and the allocator
    start = time.perf_counter()
    job()
    print(time.perf_counter() - start)
